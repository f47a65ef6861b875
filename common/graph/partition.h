#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/graph/share.h"

namespace covey {

/// Returns the number of robots to split a graph among by default: five, or fewer if that would
/// leave one with less than two poses.
int default_team_size(const PoseGraph& graph);

/// Returns the keys of the graph's poses, without its points, in increasing order.
std::vector<Key> pose_keys(const PoseGraph& graph);

/// Builds an Ownership that gives poses[i] to owners[i], where `poses` is pose_keys(graph). A point
/// goes to its robot in `point_owners`, or else to the robot that sees it first. A robot that alone
/// uses a GTSAM symbol gets all the symbol's keys.
Ownership ownership_of(const PoseGraph& graph, const std::vector<Key>& poses,
                       const std::vector<MemberId>& owners,
                       std::map<Key, MemberId> point_owners = {});

/// Cuts the graph's poses, in order of key, into `robots` equal runs; the remainder goes to the
/// last. Throws InputError unless there is at least one robot, and a pose for each.
Ownership cut_into_runs(const PoseGraph& graph, int robots);

/// Partitions the poses among `robots` with METIS, so that few measurements join different robots.
/// Falls back to cut_into_runs() if the graph is too small, and throws as that does.
Ownership cut_by_metis(const PoseGraph& graph, int robots);

/// Returns each robot's share, by member id: its own vertices and fixed poses, and the measurements
/// that touch its poses, in the graph's order. Throws InputError if a pose has no owner in the
/// team.
std::vector<Share> make_shares(const PoseGraph& graph, const Ownership& ownership, int robots);

}  // namespace covey
