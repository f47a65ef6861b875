#pragma once

#include "agent/context.h"
#include "agent/options.h"
#include "common/report/outcome.h"

namespace covey {

/// One graph, and the robot's estimate on it. Most runs have one stage. A run that rejects edges,
/// or has priors, begins with a stage of all edges and no priors, and solves others from there.
struct Stage {
  LocalGraph graph;
  /// The best estimate that the team has reached, even after a stop. It may be empty.
  Poses poses;

  /// Returns the robot's own poses by key, and its ghosts too if `ghosts` is set.
  Trajectory trajectory(bool ghosts = false) const { return trajectory_of(graph, poses, ghosts); }

  /// Copies the robot's own poses from `estimate`, and puts the pinned ones where they are held.
  void take(const Trajectory& estimate);

  /// Initialises, minimises and certifies. `agent` comes from align_team() on this stage's graph.
  Outcome optimise(const AgentContext& agent, const SolveOptions& options);

  /// Optimises another graph on the same poses: that of `share`, with its priors, and with
  /// `penalty` added to the cost. It begins from this stage's estimate, and replaces that by the
  /// result, even if it is stopped. `agent` is the context of this stage.
  Outcome optimise_on(const Share& share, double penalty, const AgentContext& agent,
                      SolveOptions options);
};

}  // namespace covey
