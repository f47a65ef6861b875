#pragma once

// From what each member of a team leaves to one result.

#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/report/record.h"
#include "common/report/report.h"
#include "common/scene/scene.h"

namespace covey {

struct MemberOutput {
  MemberRecord record;
  /// An agent's own poses, in the team's frame.
  Trajectory trajectory;
  /// In bundle adjustment, in their place: an agent's unknowns, or the server's landmarks.
  Scene scene;
};

struct Result {
  Report report;
  /// In the frame of the graph's own vertices; see fix_gauge().
  Trajectory solution;
  /// The same, robot by robot, without points.
  std::vector<Trajectory> trajectories;
  CostModel model;
  /// Of a robust run, for which it bears on the cost.
  Ownership ownership;
};

/// The graph that the agents' `inputs` were shares of; both lists are arranged. A measurement
/// between two robots counts once, and repeats within one input all count. Throws InputError if the
/// inputs do not fit each other or the trajectories.
PoseGraph join_inputs(const std::vector<PoseGraph>& inputs,
                      const std::vector<MemberOutput>& members);

/// `members` are arranged. The status is the worst among them, and stays `certified` only if their
/// proof covers the cost of the solution, which is worked out afresh. Throws std::runtime_error if
/// a member failed, or that cost is not finite.
Result merge(const PoseGraph& graph, const std::vector<MemberOutput>& members,
             const CostModel& model = {});

}  // namespace covey
