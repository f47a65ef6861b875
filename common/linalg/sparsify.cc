#include "common/linalg/sparsify.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/graph/components.h"
#include "common/linalg/cholesky.h"

namespace covey {
namespace {

constexpr int kMaxExactNodes = 128;
constexpr int kDirections = 64;
/// Makes up for estimates of resistance that come out too low.
constexpr double kOversampling = 1.2;

/// Returns a column for each node, such that squared distances are effective resistances.
Matrix embedding(int nodes, std::span<const Conductance> edges, Random& random) {
  std::vector<std::pair<int, int>> links;
  links.reserve(edges.size());
  for (const Conductance& edge : edges) links.emplace_back(edge.a, edge.b);
  const BlockPattern pattern = pattern_of_graph(nodes, links);
  Cholesky cholesky(pattern, fill_reducing_ordering(pattern, nodes, nodes), 1);
  cholesky.factorise_nearest(grounded_laplacian(pattern, edges));

  Matrix rows = Matrix::Identity(nodes, nodes <= kMaxExactNodes ? nodes : kDirections);
  if (nodes > kMaxExactNodes) {
    for (double& entry : entries(rows)) entry = random.normal() / std::sqrt(kDirections);
  }
  substitute_backward(cholesky.interior(), rows);
  return rows.transpose();
}

/// Raises to 1 the chances of a maximum spanning forest (Kruskal).
void keep_spanning_forest(int nodes, std::span<const Conductance> edges,
                          std::vector<double>& chances) {
  DisjointSets parts(nodes);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (chances[k] >= 1) parts.unite(edges[k].a, edges[k].b);
  }
  std::vector<std::pair<double, std::size_t>> crossing;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (parts.find(edges[k].a) != parts.find(edges[k].b)) crossing.emplace_back(-chances[k], k);
  }
  std::ranges::sort(crossing);
  for (const auto& [priority, k] : crossing) {
    if (parts.unite(edges[k].a, edges[k].b)) chances[k] = 1;
  }
}

}  // namespace

BlockMatrix grounded_laplacian(const BlockPattern& pattern, std::span<const Conductance> edges) {
  BlockMatrix laplacian(pattern, 1);
  const auto entry = [&](int depth, int j) -> double& {
    return *laplacian.block<1>(depth, j).data();
  };
  DisjointSets parts(pattern.columns());
  for (const auto& [a, b, weight] : edges) {
    const auto [column, row] = std::minmax(a, b);
    entry(0, a) += weight;
    entry(0, b) += weight;
    entry(pattern.find(row, column), column) -= weight;
    parts.unite(a, b);
  }
  std::vector<bool> is_held(pattern.columns());
  for (int node = pattern.columns() - 1; node >= 0; --node) {
    if (is_held[parts.find(node)]) continue;
    is_held[parts.find(node)] = true;
    entry(0, node) = entry(0, node) == 0 ? 1 : 2 * entry(0, node);
  }
  return laplacian;
}

std::vector<double> effective_resistances(int nodes, std::span<const Conductance> edges,
                                          Random& random) {
  const Matrix points = embedding(nodes, edges, random);
  std::vector<double> resistances;
  resistances.reserve(edges.size());
  for (const Conductance& edge : edges) {
    resistances.push_back((points.col(edge.a) - points.col(edge.b)).squaredNorm());
  }
  return resistances;
}

std::vector<Conductance> sparsify(int nodes, std::span<const Conductance> edges, double epsilon,
                                  std::uint64_t seed) {
  if (epsilon <= 0 || edges.empty()) return {edges.begin(), edges.end()};
  Random random(seed);
  const double rate = (nodes > kMaxExactNodes ? kOversampling : 1) * 3.5 * std::log(nodes) /
                      std::pow(std::expm1(-epsilon), 2);
  std::vector<double> chances = effective_resistances(nodes, edges, random);
  for (std::size_t k = 0; k < edges.size(); ++k) {
    chances[k] = std::min(1.0, rate * edges[k].weight * chances[k]);
  }
  keep_spanning_forest(nodes, edges, chances);

  std::vector<Conductance> kept;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (random.chance(chances[k]))
      kept.push_back({edges[k].a, edges[k].b, edges[k].weight / chances[k]});
  }
  return kept;
}

}  // namespace covey
