#include "common/graph/partition.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/base/errors.h"

namespace covey {
namespace {

constexpr std::size_t kUsualTeamSize = 5;
constexpr std::size_t kFewestPosesPerRobot = 2;

}  // namespace

int default_team_size(const PoseGraph& graph) {
  const std::size_t most = keys_of(graph).size() / kFewestPosesPerRobot;
  return static_cast<int>(std::clamp<std::size_t>(most, 1, kUsualTeamSize));
}

Ownership cut_into_runs(const PoseGraph& graph, int robots) {
  const std::vector<Key> keys = keys_of(graph);
  if (robots < 1 || robots > std::ssize(keys)) {
    throw InputError(fmt::format("cannot share {} poses among {} robots: use from 1 to {}",
                                 keys.size(), robots, keys.size()));
  }
  const std::size_t run = keys.size() / robots;
  std::vector<KeyRange> ranges;
  for (Rank robot = 0; std::cmp_less(robot, robots); ++robot) {
    ranges.push_back({keys[robot * run], keys[(robot + 1) * run - 1], robot});
  }
  ranges.back().last = keys.back();
  return Ownership(std::move(ranges));
}

std::vector<Share> make_shares(const PoseGraph& graph, const Ownership& ownership, int robots) {
  std::vector<Share> shares;
  for (Rank robot = 0; std::cmp_less(robot, robots); ++robot) {
    Share& share = shares.emplace_back(Share{robot, {.dimension = graph.dimension}, ownership});
    // Growing by copies would cost more than the rest of this function.
    share.graph.vertices.reserve(2 * graph.vertices.size() / robots);
    share.graph.measurements.reserve(2 * graph.measurements.size() / robots);
  }
  const auto graph_of = [&](Key key) -> PoseGraph& {
    const std::optional<Rank> owner = ownership.owner(key);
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
