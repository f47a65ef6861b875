#pragma once

// What a user should be told about a solution besides its cost.

#include <cstddef>
#include <vector>

#include "common/base/member_id.h"
#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Whether a solution puts all robots in one frame.
struct Placement {
  /// The number of connected components. A vertex with no measurement counts as one.
  std::size_t components = 0;
  /// The robots with no pose in the main frame: the frame with the most robots, and then the most
  /// poses. Components with a prior or several fixed poses share one frame, the world's.
  std::vector<MemberId> unplaced;
};

/// Finds the robots that are not connected to the rest. `trajectories` is indexed by member id.
Placement find_placement(const PoseGraph& graph, const std::vector<Trajectory>& trajectories);

/// Returns how many measurements look like outliers at a least-squares `solution`. A residual must
/// be far above both the ceiling and the median, as noise may simply be understated throughout.
std::size_t count_suspects(const PoseGraph& graph, const Trajectory& solution,
                           const CostModel& model);

}  // namespace covey
