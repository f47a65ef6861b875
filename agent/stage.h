#pragma once

#include "agent/options.h"
#include "agent/robot.h"
#include "common/report/outcome.h"

namespace covey {

/// One graph, and the robot's estimate on it. Most runs have one stage. Those that reject edges, or
/// have priors, begin with a free graph of all edges, and end with another.
struct Stage {
  LocalGraph graph;
  /// The best that the team has reached, even after a stop. It may be empty.
  Poses poses;

  /// The own poses, or with `ghosts` all.
  Trajectory trajectory(bool ghosts = false) const { return trajectory_of(graph, poses, ghosts); }

  /// Takes the own poses from there. Pins go to their places.
  void take(const Trajectory& estimate);

  /// Start, search and test. `robot` has met its team on this graph.
  Outcome optimise(const Robot& robot, const SolveOptions& options);
};

}  // namespace covey
