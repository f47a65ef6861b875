#include "common/linalg/sparsify.h"

#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <cmath>
#include <utility>

#include "common/graph/components.h"
#include "common/linalg/ritz.h"

namespace covey {
namespace {

using Edges = std::vector<Conductance>;

/// Every pair of random points in a square, the nearer the stronger, as in a Schur complement.
Edges complete_graph(int nodes, double falloff, std::uint64_t seed) {
  Random random(seed);
  std::vector<Vector3> points(nodes);
  for (Vector3& point : points) point = {random.uniform(), random.uniform(), 0};
  Edges edges;
  for (int a = 0; a < nodes; ++a) {
    for (int b = a + 1; b < nodes; ++b) {
      edges.push_back({a, b, std::pow(0.01 + (points[a] - points[b]).norm(), -falloff)});
    }
  }
  return edges;
}

/// Without the last node, so that it is definite.
Matrix reduced_laplacian(int nodes, const Edges& edges) {
  Matrix laplacian = Matrix::Zero(nodes, nodes);
  for (const auto& [a, b, weight] : edges) {
    laplacian(a, a) += weight;
    laplacian(b, b) += weight;
    laplacian(a, b) -= weight;
    laplacian(b, a) -= weight;
  }
  return laplacian.topLeftCorner(nodes - 1, nodes - 1);
}

bool is_definite(const Matrix& matrix) { return matrix.llt().info() == Eigen::Success; }

/// The root mean square of the resistances' relative errors.
double resistance_error(int nodes) {
  const Edges edges = complete_graph(nodes, 2, 1);
  Matrix inverse = Matrix::Zero(nodes, nodes);
  inverse.topLeftCorner(nodes - 1, nodes - 1) =
      reduced_laplacian(nodes, edges).llt().solve(Matrix::Identity(nodes - 1, nodes - 1));
  Random random(2);
  const std::vector<double> found = effective_resistances(nodes, edges, random);
  double sum = 0;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    const auto [a, b, weight] = edges[k];
    sum += std::pow(found[k] / (inverse(a, a) + inverse(b, b) - 2 * inverse(a, b)) - 1, 2);
  }
  return std::sqrt(sum / static_cast<double>(edges.size()));
}

TEST(Resistances, AreExactForFewNodesAndCloseForMany) {
  EXPECT_LT(resistance_error(60), 1e-10);
  EXPECT_LT(resistance_error(300), 0.22);
}

TEST(Sparsify, MeetsItsSpectralBound) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const int nodes = seed % 2 == 0 ? 120 : 300;
    const Edges edges = complete_graph(nodes, 1 + static_cast<double>(seed) / 2, seed);
    const Matrix exact = reduced_laplacian(nodes, edges);
    std::size_t more = edges.size() + 1;
    for (const double epsilon : {0.3, 0.75, 1.5, 3.0}) {
      const Edges kept = sparsify(nodes, edges, epsilon, seed);
      const Matrix sparse = reduced_laplacian(nodes, kept);
      EXPECT_TRUE(is_definite(std::exp(epsilon) * exact - sparse)) << seed << ' ' << epsilon;
      EXPECT_TRUE(is_definite(sparse - std::exp(-epsilon) * exact)) << seed << ' ' << epsilon;
      EXPECT_LT(kept.size(), std::exchange(more, kept.size()));
    }
    EXPECT_LT(static_cast<double>(more), 5 * nodes * std::log(nodes));
  }
}

TEST(Sparsify, KeepsEverythingAtEpsilonZero) {
  const Edges edges = complete_graph(40, 3, 1);
  EXPECT_EQ(reduced_laplacian(40, sparsify(40, edges, 0, 1)), reduced_laplacian(40, edges));
}

/// Two cliques are joined by many feeble edges, none of which is likely to be drawn. A third stands
/// alone, as does the last node.
TEST(Sparsify, LeavesTheGraphAsConnectedAsItWas) {
  constexpr int kClique = 50;
  Edges edges;
  for (int a = 0; a < 3 * kClique; ++a) {
    for (int b = a + 1; b < 3 * kClique; ++b) {
      if (a / kClique == b / kClique) {
        edges.push_back({a, b, 1e8});
      } else if (b < 2 * kClique) {
        edges.push_back({a, b, 1e-12});
      }
    }
  }
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    DisjointSets parts(3 * kClique + 1);
    int count = 3 * kClique + 1;
    for (const Conductance& edge : sparsify(count, edges, 10, seed))
      count -= parts.unite(edge.a, edge.b) ? 1 : 0;
    EXPECT_EQ(count, 3);
  }
}

TEST(Ritz, FindsTheLeastQuotientAmongDependentColumns) {
  const Matrix a = Eigen::Vector3d(5, -2, 3).asDiagonal();
  const Matrix columns{{1, 0, 2, 1e-9}, {1, 0, 2, -1e-9}, {0, 0, 0, 0}};
  const RitzPairs pairs =
      lowest_ritz_pairs(columns.transpose() * a * columns, columns.transpose() * columns, 3);
  EXPECT_LT((pairs.values - Eigen::Vector3d(-2, 5, 0)).norm(), 1e-12);
  EXPECT_NEAR(std::abs((columns * pairs.weights)(1, 0)), 1, 1e-12);
}

}  // namespace
}  // namespace covey
