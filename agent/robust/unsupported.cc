#include "agent/robust/unsupported.h"

#include <algorithm>

#include "agent/init/consensus.h"

namespace covey {
namespace {

constexpr std::size_t kManyEdges = 20;
/// |R - R'| at 25 degrees. A consensus that is further from the team's alignment is no evidence.
constexpr double kAligned = 0.6;

}  // namespace

std::vector<bool> find_unsupported(const LocalGraph& graph, const Poses& poses) {
  // The private edges, then those with each neighbour.
  std::vector<std::vector<Match>> groups(1 + graph.neighbours.size());
  const auto group_of = [&](const Edge& edge) {
    return graph.is_private(edge) ? 0 : 1 + graph.neighbour_of(std::max(edge.from, edge.to));
  };
  for (const Edge& edge : graph.edges) {
    const int lower = graph.keys[edge.from] < graph.keys[edge.to] ? edge.from : edge.to;
    groups[group_of(edge)].push_back(match_of(graph, edge, poses, lower));
  }
  std::vector<std::vector<bool>> is_supported(groups.size());
  std::ranges::transform(groups, is_supported.begin(), corroborate);
  for (std::size_t group = 1; group < groups.size(); ++group) {
    const std::vector<std::size_t> members = largest_consensus(groups[group]).members;
    // Among many false edges, two will agree by chance.
    if (members.size() < (groups[group].size() > kManyEdges ? 3 : 2)) continue;
    for (const std::size_t member : members) {
      const Match& match = groups[group][member];
      if ((match.in_mine.rotation - match.in_theirs.rotation).norm() < kAligned)
        is_supported[group][member] = true;
    }
  }

  std::vector<std::size_t> next(groups.size());
  std::vector<bool> unsupported;
  unsupported.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges)
    unsupported.push_back(!is_supported[group_of(edge)][next[group_of(edge)]++]);
  return unsupported;
}

}  // namespace covey
