#include "agent/certificate/curvature.h"

#include <array>
#include <limits>
#include <utility>

#include "agent/linear/team_solver.h"
#include "agent/relaxation/quadratic.h"
#include "common/linalg/ritz.h"

namespace covey {
namespace {

constexpr int kMostSteps = 50;

/// A negative quotient is good enough once a step lowers it by less than this fraction.
constexpr double kSettled = 0.01;

struct Ritz {
  double quotient = 0;
  Vector3 weights;
};

/// S and the shifted Q, each times some columns.
struct Products {
  Products(const LocalGraph& graph, const BlockDiagonal& lambda, double shift, const Matrix& v)
      : by_s(multiply(graph, v).qx), by_q(by_s) {
    subtract_product(graph, lambda, v, by_s);
    subtract_product(graph, BlockDiagonal(graph.own, -shift * Matrix3::Identity()), v, by_q);
  }

  Matrix by_s;
  Matrix by_q;
};

/// The best combination of three columns. Some may be zero, or nearly the same.
Ritz best_combination(const Robot& robot, const Matrix& columns, const Products& products) {
  std::array<double, 18> sums{};
  Eigen::Map<Matrix3> s(sums.data());
  Eigen::Map<Matrix3> q(sums.data() + 9);
  s = columns.transpose().lazyProduct(products.by_s);
  q = columns.transpose().lazyProduct(products.by_q);
  robot.radio.add_up(sums);

  const RitzPairs best = lowest_ritz_pairs(s, q, 1);
  return {best.values(0), best.weights};
}

}  // namespace

Matrix downward_direction(const Robot& robot, const Iterate& iterate, std::uint64_t seed) {
  const LocalGraph& graph = robot.graph;
  const Lifted& x = iterate.x;
  const BlockDiagonal lambda = Linearisation(graph, x).lambda;
  TeamSolver solver(robot, Slot::kMethod, graph.dimension + 1);
  const double shift = preconditioner_shift(robot, iterate.cost);
  solver.set_matrix(shifted_cost_matrix(robot, shift));

  // The estimate, the preconditioned residual, and the last change.
  Matrix columns = Matrix::Zero(x.rows(), 3);
  Matrix residual = Matrix::Zero(x.rows(), 1);
  subtract_product(graph, lambda, random_columns(graph, 1, seed), residual);
  double quotient = std::numeric_limits<double>::infinity();
  for (int step = 0; step < kMostSteps; ++step) {
    columns.col(1) = turned_back(robot, solver.solve(turned(robot, residual), {}).x);
    const Ritz ritz = best_combination(robot, columns, {graph, lambda, shift, columns});
    robot.radio.observer().step();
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
