#include "common/linalg/ritz.h"

#include <Eigen/Eigenvalues>
#include <algorithm>

namespace covey {

RitzPairs lowest_ritz_pairs(const Matrix& s, const Matrix& b, Index count) {
  constexpr double kDependent = 1e-11;
  using Eigensolver = Eigen::SelfAdjointEigenSolver<Matrix>;
  const Eigen::VectorXd scale = (b.diagonal().array() > 0).select(b.diagonal().array().rsqrt(), 0);
  const Eigensolver overlap(Matrix(scale.asDiagonal() * b * scale.asDiagonal()));
  const Index rank = (overlap.eigenvalues().array() > kDependent).count();
  RitzPairs pairs{Eigen::VectorXd::Zero(count), Matrix::Zero(b.rows(), count)};
  if (rank == 0) return pairs;

  const Matrix basis = scale.asDiagonal() * overlap.eigenvectors().rightCols(rank) *
                       overlap.eigenvalues().tail(rank).array().rsqrt().matrix().asDiagonal();
  const Eigensolver reduced(Matrix(basis.transpose().lazyProduct(s).eval().lazyProduct(basis)));
  const Index found = std::min(count, rank);
  pairs.values.head(found) = reduced.eigenvalues().head(found);
  pairs.weights.leftCols(found) = basis.lazyProduct(reduced.eigenvectors().leftCols(found));
  return pairs;
}

}  // namespace covey
