#pragma once

// Merges the outputs of a team's members into one result.

#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/report/record.h"
#include "common/report/report.h"
#include "common/scene/scene.h"

namespace covey {

/// What one member produces in a run: its record, and its part of the estimate.
struct MemberOutput {
  MemberRecord record;
  /// An agent's own poses, in the team's frame.
  Trajectory trajectory;
  /// In bundle adjustment, in place of `trajectory`: an agent's unknowns, or the server's
  /// landmarks.
  Scene scene;
};

/// The whole team's solution of a pose graph, and the report of its run.
struct Result {
  Report report;
  /// All poses and points, in the frame of the graph's own vertices; see fix_gauge().
  Trajectory solution;
  /// The poses of `solution` for each robot, without points.
  std::vector<Trajectory> trajectories;
  CostModel model;
  /// The poses' owners, set only in a robust run, where they decide which edges are odometry.
  Ownership ownership;
};

/// Returns the graph of which the agents' `inputs` were shares. `members` is as arrange() leaves
/// it, and `inputs` is in the same order. A measurement between two robots counts once, and repeats
/// within one input all count. Throws InputError if the inputs do not fit each other or the
/// trajectories.
PoseGraph join_inputs(const std::vector<PoseGraph>& inputs,
                      const std::vector<MemberOutput>& members);

/// Merges `members`, as arrange() leaves them, into one solution and report. The status is the
/// worst among the agents, and stays `certified` only if their proof covers the solution's
/// recomputed cost. Throws std::runtime_error if a member failed, or that cost is not finite.
Result merge(const PoseGraph& graph, const std::vector<MemberOutput>& members,
             const CostModel& model = {});

}  // namespace covey
