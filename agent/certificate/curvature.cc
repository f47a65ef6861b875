#include "agent/certificate/curvature.h"

#include <Eigen/Eigenvalues>
#include <array>

#include "agent/linear/team_solver.h"
#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

constexpr int kMostSteps = 50;

/// A negative quotient is good enough once a step lowers it by less than this fraction.
constexpr double kSettled = 0.01;

struct Ritz {
  double quotient = 0;
  Vector3 weights;
};

/// The best combination of three columns. Some may be zero, or nearly the same.
Ritz best_combination(const Robot& robot, const BlockDiagonal& lambda, const Matrix& columns) {
  const Matrix by_q = multiply(robot.graph, columns).qx;
  Matrix by_s = by_q;
  subtract_product(robot.graph, lambda, columns, by_s);
  std::array<double, 18> sums{};
  Eigen::Map<Matrix3> s(sums.data());
  Eigen::Map<Matrix3> q(sums.data() + 9);
  s = columns.transpose().lazyProduct(by_s);
  q = columns.transpose().lazyProduct(by_q);
  robot.radio.add_up(sums);

  // The same small ridge on both sides gives a useless column the quotient 1, which never wins.
  const Vector3 scale = (q.diagonal().array() > 0).select(q.diagonal().array().rsqrt(), 0);
  const auto balanced = [&](const Matrix3& gram) -> Matrix3 {
    return scale.asDiagonal() * gram * scale.asDiagonal() + 1e-9 * Matrix3::Identity();
  };
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix3> pencil(balanced(s), balanced(q));
  return {pencil.eigenvalues()(0), scale.cwiseProduct(pencil.eigenvectors().col(0))};
}

}  // namespace

Matrix downward_direction(const Robot& robot, const Lifted& x, std::uint64_t seed) {
  const LocalGraph& graph = robot.graph;
  const BlockDiagonal lambda = Linearisation(graph, x).lambda;
  TeamSolver solver(robot, Slot::kMethod, graph.dimension + 1);
  solver.set_matrix(turned_cost_matrix(robot));

  // The estimate, the preconditioned residual, and the last change.
  Matrix columns = Matrix::Zero(x.rows(), 3);
  Matrix residual = Matrix::Zero(x.rows(), 1);
  subtract_product(graph, lambda, random_columns(graph, 1, seed), residual);
  double quotient = 1;
  for (int step = 0; step < kMostSteps; ++step) {
    columns.col(1) = turned_back(robot, solver.solve(turned(robot, residual), {}).x);
    const Ritz ritz = best_combination(robot, lambda, columns);
    robot.radio.observer().step();
    columns.col(2) = ritz.weights(1) * columns.col(1) + ritz.weights(2) * columns.col(2);
    columns.col(0) = ritz.weights(0) * columns.col(0) + columns.col(2);
    if (quotient - ritz.quotient < -kSettled * ritz.quotient) break;

    quotient = ritz.quotient;
    residual = (1 - quotient) * multiply(graph, columns.col(0)).qx;
    subtract_product(graph, lambda, columns.col(0), residual);
  }
  return columns.col(0);
}

}  // namespace covey
