#include "agent/linear/laplacian.h"

#include <algorithm>
#include <utility>

#include "common/linalg/sparsify.h"
#include "common/wire/conductances.h"

namespace covey {
namespace {

/// Below this, neither sampling nor rounding is worth its error.
constexpr double kMinEpsilon = 0.01;
constexpr std::size_t kBytesPerEdge = 3;

}  // namespace

BlockMatrix own_laplacian(const AgentContext& agent, std::span<const double> weights) {
  std::vector<Conductance> edges;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const Edge& edge = agent.graph.edges[k];
    if (weights[k] > 0) edges.push_back({edge.from, edge.to, weights[k]});
  }
  // Ghosts come last, so a part that has one is held there, in a row that is never used.
  return grounded_laplacian(agent.pattern, edges);
}

SparseSummary::SparseSummary(const AgentContext& agent, const BlockMatrix& summary,
                             const Sparsifier& sparsifier)
    : is_exact(sparsifier.epsilon < kMinEpsilon) {
  const int nodes = summary.pattern().columns();
  std::vector<Conductance> own;
  std::vector<Conductance> edges;
  for (int j = 0; j < nodes; ++j) {
    const std::span<const int> rows = summary.pattern().column(j);
    for (Index depth = 1; depth < std::ssize(rows); ++depth) {
      // Rounding error can give a very weak edge the wrong sign.
      const double weight = -summary.panel(j)(depth, 0);
      if (weight > 0) (rows[depth] < nodes ? own : edges).push_back({j, rows[depth], weight});
    }
  }

  const std::size_t entries = summary.pattern().blocks() - edges.size();
  const std::size_t least_dropped =
      sizeof(float) * sparsifier.min_saving * agent.graph.separators() / kBytesPerEdge;
  if (!is_exact && own.size() > least_dropped) {
    std::vector<Conductance> kept = sparsify(nodes, own, sparsifier.epsilon - wire::kLevelError,
                                             agent.graph.own_seed(sparsifier.seed));
    if (own.size() - kept.size() > least_dropped) own = std::move(kept);
  }
  agent.comm.observer().sparsified(nodes + own.size(), entries);

  edges.insert(edges.end(), own.begin(), own.end());
  std::ranges::sort(edges, {}, [](const Conductance& edge) { return std::pair(edge.a, edge.b); });
  auto edge = edges.begin();
  for (int j = 0; j < nodes; ++j) {
    std::vector<int> rows{j};
    for (; edge != edges.end() && edge->a == j; ++edge) {
      rows.push_back(edge->b);
      weights.push_back(edge->weight);
    }
    pattern.add_column(rows);
  }
}

}  // namespace covey
