#include "agent/certificate/curvature.h"

#include <array>
#include <limits>
#include <utility>

#include "agent/linear/team_solver.h"
#include "agent/relaxation/quadratic.h"
#include "common/linalg/ritz.h"

namespace covey {
namespace {

constexpr int kMaxLobpcgSteps = 50;

/// A negative quotient is good enough once a step lowers it by less than this fraction.
constexpr double kSettled = 0.01;

struct Ritz {
  double quotient = 0;
  Vector3 weights;
};

/// The products of S, and of the shifted Q, with the columns v.
struct Products {
  Products(const LocalGraph& graph, const BlockDiagonal& lambda, double shift, const Matrix& v)
      : by_s(multiply(graph, v).qx), by_q(by_s) {
    subtract_product(graph, lambda, v, by_s);
    subtract_product(graph, BlockDiagonal(graph.own, -shift * Matrix3::Identity()), v, by_q);
  }

  Matrix by_s;
  Matrix by_q;
};

/// Returns the combination of three columns with the lowest quotient. Some may be zero, or nearly
/// equal.
Ritz best_combination(const AgentContext& agent, const Matrix& columns, const Products& products) {
  std::array<double, 18> sums{};
  Eigen::Map<Matrix3> s(sums.data());
  Eigen::Map<Matrix3> q(sums.data() + 9);
  s = columns.transpose().lazyProduct(products.by_s);
  q = columns.transpose().lazyProduct(products.by_q);
  agent.comm.add_up(sums);

  const RitzPairs best = lowest_ritz_pairs(s, q, 1);
  return {best.values(0), best.weights};
}

}  // namespace

Matrix downward_direction(const AgentContext& agent, const Iterate& iterate, std::uint64_t seed) {
  const LocalGraph& graph = agent.graph;
  const Lifted& x = iterate.x;
  const BlockDiagonal lambda = Linearisation(graph, x).lambda;
  TeamSolver solver(agent, Slot::kMethod, graph.dimension + 1);
  const double shift = preconditioner_shift(agent, iterate.cost);
  solver.set_matrix(shifted_cost_matrix(agent, shift));

  // The estimate, the preconditioned residual, and the last change.
  Matrix columns = Matrix::Zero(x.rows(), 3);
  Matrix residual = Matrix::Zero(x.rows(), 1);
  subtract_product(graph, lambda, random_columns(graph, 1, seed), residual);
  double quotient = std::numeric_limits<double>::infinity();
  for (int step = 0; step < kMaxLobpcgSteps; ++step) {
    columns.col(1) = turned_back(agent, solver.solve(turned(agent, residual), {}).x);
    const Ritz ritz = best_combination(agent, columns, {graph, lambda, shift, columns});
    agent.comm.observer().step();
    columns.col(2) = ritz.weights(1) * columns.col(1) + ritz.weights(2) * columns.col(2);
    columns.col(0) = ritz.weights(0) * columns.col(0) + columns.col(2);
    if (quotient - ritz.quotient < -kSettled * ritz.quotient) break;

    quotient = ritz.quotient;
    const Products products(graph, lambda, shift, columns.col(0));
    residual = products.by_s - quotient * products.by_q;
  }
  return columns.col(0);
}

}  // namespace covey
