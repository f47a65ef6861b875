#pragma once

// What a user should be told about a solution besides its cost.

#include <cstddef>
#include <vector>

#include "common/base/member_id.h"
#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"

namespace covey {

struct Placement {
  /// Connected components; a vertex with no measurement is one.
  std::size_t components = 0;
  /// The robots with no pose in the main frame, which is that of most robots, and then of most
  /// poses. Components with a prior or several fixed poses share one frame, the world's.
  std::vector<MemberId> unplaced;
};

/// `trajectories` are the robots', by rank.
Placement find_placement(const PoseGraph& graph, const std::vector<Trajectory>& trajectories);

/// How many measurements look false at a least-squares `solution`. A residual must be far beyond
/// both what a robust run would keep and the median, as noise may simply be understated throughout.
std::size_t count_suspects(const PoseGraph& graph, const Trajectory& solution,
                           const CostModel& model);

}  // namespace covey
