#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/graph/share.h"

namespace covey {

/// Five robots, or fewer if that would leave one with less than two poses.
int default_team_size(const PoseGraph& graph);

/// keys_of(graph), less the points.
std::vector<Key> pose_keys(const PoseGraph& graph);

/// Gives each of `poses`, which are pose_keys(graph), to its robot in `ranks`, and each point to
/// its robot in `point_owners`, or else to the one that sees it first. A robot that has a symbol to
/// itself gets all the symbol's keys.
Ownership ownership_of(const PoseGraph& graph, const std::vector<Key>& poses,
                       const std::vector<MemberId>& owners,
                       std::map<Key, MemberId> point_owners = {});

/// Cuts the graph's poses, in order of key, into `robots` equal runs; the remainder goes to the
/// last. Throws InputError unless there is at least one robot, and a pose for each.
Ownership cut_into_runs(const PoseGraph& graph, int robots);

/// The same, but into parts with few measurements between them, whatever the keys; by METIS.
Ownership cut_by_metis(const PoseGraph& graph, int robots);

/// What each robot knows, by rank: its own vertices and fixed poses, and the measurements that
/// touch its poses, in the graph's order. Throws InputError if a pose has no owner in the team.
std::vector<Share> make_shares(const PoseGraph& graph, const Ownership& ownership, int robots);

}  // namespace covey
