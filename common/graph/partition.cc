#include "common/graph/partition.h"

#include <fmt/format.h>
#include <metis.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <set>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/base/sort_unique.h"
#include "common/graph/symbol.h"

namespace covey {
namespace {

constexpr std::size_t kDefaultTeamSize = 5;
constexpr std::size_t kFewestPosesPerRobot = 2;
/// METIS may leave a part empty if there are fewer poses per robot than this.
constexpr std::size_t kFewestPosesForMetis = 4;

void check_team_size(const std::vector<Key>& poses, int robots) {
  if (poses.empty()) throw InputError("the graph has no poses");
  if (robots < 1 || robots > std::ssize(poses)) {
    throw InputError(fmt::format("cannot share {} poses among {} robots: use from 1 to {}",
                                 poses.size(), robots, poses.size()));
  }
}

/// One range for each run of keys with one owner.
std::vector<KeyRange> coalesce(std::vector<KeyRange> singles) {
  if (!std::ranges::is_sorted(singles, {}, &KeyRange::first)) {
    std::ranges::sort(singles, {}, &KeyRange::first);
  }
  std::vector<KeyRange> ranges;
  for (const KeyRange& single : singles) {
    if (ranges.empty() || ranges.back().owner != single.owner) ranges.push_back(single);
    ranges.back().last = single.last;
  }
  return ranges;
}

void widen_to_symbols(std::vector<KeyRange>& ranges) {
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const std::optional<Key> base = symbol_base(ranges[i].first);
    if (!base || base != symbol_base(ranges[i].last)) continue;
    const KeyRange wide{*base, *base | kIndexMask, ranges[i].owner};
    const bool is_alone = (i == 0 || ranges[i - 1].last < wide.first) &&
                          (i + 1 == ranges.size() || ranges[i + 1].first > wide.last);
    if (is_alone) ranges[i] = wide;
  }
}

/// The pairs of poses, by index and both ways round, that an edge joins. A point joins each pose
/// that sees it to the first.
std::vector<std::pair<idx_t, idx_t>> pose_pairs(const PoseGraph& graph,
                                                const std::vector<Key>& poses) {
  std::vector<std::pair<idx_t, idx_t>> pairs;
  std::map<Key, Key> first_to_see;
  for (const Measurement& edge : graph.measurements) {
    const Key to = edge.kind == Measurement::Kind::kLandmark
                       ? first_to_see.try_emplace(edge.to, edge.from).first->second
                       : edge.to;
    if (to == edge.from) continue;
    const auto a = static_cast<idx_t>(position_of(poses, edge.from));
    const auto b = static_cast<idx_t>(position_of(poses, to));
    pairs.insert(pairs.end(), {{a, b}, {b, a}});
  }
  sort_unique(pairs);
  return pairs;
}

std::vector<MemberId> metis_parts(const std::vector<std::pair<idx_t, idx_t>>& pairs, idx_t vertices,
                                  idx_t parts) {
  std::vector<idx_t> starts(vertices + 1);
  std::vector<idx_t> adjacent;
  adjacent.reserve(pairs.size());
  for (const auto& [from, to] : pairs) {
    ++starts[from + 1];
    adjacent.push_back(to);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  idx_t constraints = 1;
  idx_t cut = 0;
  std::vector<idx_t> part_of(vertices);
  if (METIS_PartGraphRecursive(&vertices, &constraints, starts.data(), adjacent.data(), nullptr,
                               nullptr, nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                               part_of.data()) != METIS_OK) {
    throw std::runtime_error("METIS could not partition the graph");
  }
  return {part_of.begin(), part_of.end()};
}

}  // namespace

int default_team_size(const PoseGraph& graph) {
  const std::size_t maximum = pose_keys(graph).size() / kFewestPosesPerRobot;
  return static_cast<int>(std::clamp<std::size_t>(maximum, 1, kDefaultTeamSize));
}

std::vector<Key> pose_keys(const PoseGraph& graph) {
  std::vector<Key> keys = keys_of(graph);
  std::erase_if(keys, [&](Key key) { return is_point(graph, key); });
  return keys;
}

Ownership ownership_of(const PoseGraph& graph, const std::vector<Key>& poses,
                       const std::vector<MemberId>& owners, std::map<Key, MemberId> point_owners) {
  for (const Measurement& edge : graph.measurements) {
    if (edge.kind != Measurement::Kind::kLandmark) continue;
    point_owners.try_emplace(edge.to, owners[position_of(poses, edge.from)]);
  }
  std::vector<KeyRange> singles;
  singles.reserve(poses.size() + graph.points.size());
  for (std::size_t i = 0; i < poses.size(); ++i) singles.push_back({poses[i], poses[i], owners[i]});
  // A point that nobody sees falls to the first robot.
  for (const Key point : graph.points) singles.push_back({point, point, point_owners[point]});
  std::vector<KeyRange> ranges = coalesce(std::move(singles));
  widen_to_symbols(ranges);
  return Ownership(std::move(ranges));
}

Ownership cut_into_runs(const PoseGraph& graph, int robots) {
  const std::vector<Key> poses = pose_keys(graph);
  check_team_size(poses, robots);
  const std::size_t run = poses.size() / robots;
  std::vector<MemberId> owners(poses.size());
  for (std::size_t i = 0; i < poses.size(); ++i) {
    owners[i] = static_cast<MemberId>(std::min<std::size_t>(i / run, robots - 1));
  }
  return ownership_of(graph, poses, owners);
}

Ownership cut_by_metis(const PoseGraph& graph, int robots) {
  const std::vector<Key> poses = pose_keys(graph);
  check_team_size(poses, robots);
  const std::vector<std::pair<idx_t, idx_t>> pairs = pose_pairs(graph, poses);
  if (robots > 1 && !pairs.empty() && poses.size() >= kFewestPosesForMetis * robots) {
    const std::vector<MemberId> owners =
        metis_parts(pairs, static_cast<idx_t>(poses.size()), robots);
    if (std::ssize(std::set(owners.begin(), owners.end())) == robots) {
      return ownership_of(graph, poses, owners);
    }
  }
  return cut_into_runs(graph, robots);
}

std::vector<Share> make_shares(const PoseGraph& graph, const Ownership& ownership, int robots) {
  std::vector<Share> shares;
  for (MemberId robot = 0; std::cmp_less(robot, robots); ++robot) {
    Share& share = shares.emplace_back(Share{robot, {.dimension = graph.dimension}, ownership});
    // Growing by copies would cost more than the rest of this function.
    share.graph.vertices.reserve(2 * graph.vertices.size() / robots);
    share.graph.measurements.reserve(2 * graph.measurements.size() / robots);
  }
  const auto graph_of = [&](Key key) -> PoseGraph& {
    const std::optional<MemberId> owner = ownership.owner(key);
    if (!owner || *owner >= shares.size()) {
      throw InputError(fmt::format("pose {} belongs to no robot of the team", key));
    }
    return shares[*owner].graph;
  };
  for (const Vertex& vertex : graph.vertices) graph_of(vertex.key).vertices.push_back(vertex);
  for (const Key key : graph.fixed) graph_of(key).fixed.push_back(key);
  for (const Measurement& measurement : graph.measurements) {
    PoseGraph& first = graph_of(measurement.from);
    PoseGraph& second = graph_of(measurement.to);
    first.measurements.push_back(measurement);
    if (&second != &first) second.measurements.push_back(measurement);
  }
  for (Share& share : shares) {
    if (graph.points.empty()) break;
    std::ranges::set_intersection(graph.points, keys_of(share.graph),
                                  std::back_inserter(share.graph.points));
  }
  return shares;
}

}  // namespace covey
