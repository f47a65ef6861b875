#pragma once

#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/graph/share.h"

namespace covey {

/// Five robots, or fewer if that would leave one with less than two poses.
int default_team_size(const PoseGraph& graph);

/// Cuts the graph's keys, in order, into `robots` equal runs; the remainder goes to the last.
/// Throws InputError unless there is at least one robot, and a pose for each.
Ownership cut_into_runs(const PoseGraph& graph, int robots);

/// What each robot knows, by rank: its own vertices and fixed poses, and the measurements that
/// touch its poses, in the graph's order. Throws InputError if a pose has no owner in the team.
std::vector<Share> make_shares(const PoseGraph& graph, const Ownership& ownership, int robots);

}  // namespace covey
