#include "agent/robust/kept_edges.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/graph/cost_terms.h"
#include "common/wire/numbers.h"

namespace covey {
namespace {

MemberId owner_in(const Share& share, Key key) {
  return share.ownership.owner(key).value_or(share.robot);
}

/// Completes `is_outlier` with the neighbours' classification of the measurements that they share.
void swap_outliers(const Share& share, const AgentContext& agent, std::vector<bool>& is_outlier) {
  const std::vector<Measurement>& edges = share.graph.measurements;
  // The indices of the shared measurements, by the owners of their first and second poses.
  std::map<std::pair<MemberId, MemberId>, std::vector<std::size_t>> shared;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    const std::pair owners(owner_in(share, edges[k].from), owner_in(share, edges[k].to));
    if (owners.first != owners.second) shared[owners].push_back(k);
  }
  // Reconciling has left parallel measurements in the same order at both robots.
  for (auto& [owners, indices] : shared) {
    std::ranges::stable_sort(indices, {},
                             [&](std::size_t k) { return std::pair(edges[k].from, edges[k].to); });
  }

  for (const Neighbour& neighbour : agent.graph.neighbours) {
    std::vector<double> flags;
    for (const std::size_t k : shared[{share.robot, neighbour.member_id}])
      flags.push_back(is_outlier[k] ? 1 : 0);
    v1::Numbers message;
    wire::write_numbers(flags, wire::Precision::kSingle, message);
    agent.comm.team().send(neighbour.member_id, message.SerializeAsString());
  }
  for (const Neighbour& neighbour : agent.graph.neighbours) {
    const std::vector<std::size_t>& indices = shared[{neighbour.member_id, share.robot}];
    std::vector<double> flags(indices.size());
    agent.comm.hear<v1::Numbers>(neighbour.member_id, [&](const v1::Numbers& message) {
      wire::read_numbers(message, flags);
    });
    for (std::size_t k = 0; k < flags.size(); ++k) is_outlier[indices[k]] = flags[k] != 0;
  }
}

}  // namespace

std::vector<bool> own_outliers(const Share& share, const Stage& all) {
  std::vector<bool> is_outlier;
  for (const Term& term :
       cost_terms(share.graph, all.trajectory(true), all.graph.model, share.ownership)) {
    const Measurement& edge = share.graph.measurements[is_outlier.size()];
    is_outlier.push_back(owner_in(share, edge.from) == share.robot && !term.is_kept());
  }
  return is_outlier;
}

KeptEdges::KeptEdges(const Share& share, const AgentContext& agent, const Stage& all,
                     std::vector<bool> is_outlier)
    : kept_(share) {
  const std::vector<double> ceiling = ceilings(share.graph, all.graph.model, share.ownership);
  for (std::size_t k = 0; k < is_outlier.size(); ++k) penalty_ += is_outlier[k] ? ceiling[k] : 0;

  swap_outliers(share, agent, is_outlier);
  kept_.graph.measurements.clear();
  for (std::size_t k = 0; k < is_outlier.size(); ++k) {
    if (!is_outlier[k]) kept_.graph.measurements.push_back(share.graph.measurements[k]);
  }
  // Every own pose needs a vertex, or it would vanish with its last edge.
  kept_.graph.vertices = all.trajectory();
  for (Vertex& vertex : kept_.graph.vertices) {
    if (const Pose* given = find_pose(share.graph.vertices, vertex.key)) vertex.pose = *given;
  }
}

}  // namespace covey
