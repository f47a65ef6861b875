#include "tests/agent/dense.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cmath>

#include "common/linalg/dense.h"

namespace covey {
namespace {

/// All rotation rows come first, then the translations'.
Matrix dual_matrix(const PoseGraph& graph, const Trajectory& estimate) {
  const Index d = graph.dimension;
  const Index n = std::ssize(estimate);
  Matrix s = Matrix::Zero(n * (d + 1), n * (d + 1));
  for (const Measurement& edge : graph.measurements) {
    const auto i = static_cast<Index>(edge.from);
    const auto j = static_cast<Index>(edge.to);
    Matrix errors = Matrix::Zero(s.rows(), d + 1);
    errors.block(j * d, 0, d, d).setIdentity();
    errors.block(i * d, 0, d, d) = -edge.relative.rotation.topLeftCorner(d, d);
    errors.block(i * d, d, d, 1) = -edge.relative.translation.head(d);
    errors(n * d + j, d) = 1;
    errors(n * d + i, d) = -1;
    errors.leftCols(d) *= std::sqrt(edge.kappa);
    errors.col(d) *= std::sqrt(edge.tau);
    s += errors.lazyProduct(errors.transpose());
  }

  Matrix x(d, s.rows());
  for (Index i = 0; i < n; ++i) {
    x.middleCols(i * d, d) = estimate[i].pose.rotation.topLeftCorner(d, d);
    x.col(n * d + i) = estimate[i].pose.translation.head(d);
  }
  const Matrix pull = x.lazyProduct(s);
  for (Index i = 0; i < n; ++i) {
    const Matrix product =
        x.middleCols(i * d, d).transpose().lazyProduct(pull.middleCols(i * d, d));
    s.block(i * d, i * d, d, d) -= (product + product.transpose()) / 2;
  }
  return s;
}

double least_of(const Matrix& symmetric) {
  return Eigen::SelfAdjointEigenSolver<Matrix>(symmetric, Eigen::EigenvaluesOnly).eigenvalues()(0);
}

}  // namespace

double least_eigenvalue(const PoseGraph& graph, const Trajectory& estimate) {
  return least_of(dual_matrix(graph, estimate));
}

double least_reduced_eigenvalue(const PoseGraph& graph, const Trajectory& estimate) {
  const Matrix s = dual_matrix(graph, estimate);
  const Index free = std::ssize(estimate) - 1;
  const Index rotations = std::ssize(estimate) * graph.dimension;
  const Matrix coupling = s.block(rotations, 0, free, rotations);
  const Matrix eliminated = s.block(rotations, rotations, free, free).llt().solve(coupling);
  return least_of(s.topLeftCorner(rotations, rotations) -
                  coupling.transpose().lazyProduct(eliminated));
}

}  // namespace covey
