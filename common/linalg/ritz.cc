#include "common/linalg/ritz.h"

#include <algorithm>
#include <cmath>

#include "common/linalg/symmetric_eigen.h"

namespace covey {
namespace {

/// Returns a b. Unlike Eigen's product, it rounds alike on every processor.
Matrix plain_product(const Matrix& a, const Matrix& b) {
  Matrix product = Matrix::Zero(a.rows(), b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index k = 0; k < a.cols(); ++k) {
      for (Index i = 0; i < a.rows(); ++i) product(i, j) += a(i, k) * b(k, j);
    }
  }
  return product;
}

/// Returns as many independent columns W as there are, with W' B W = I.
Matrix orthonormal_combinations(const Matrix& b) {
  constexpr double kDependent = 1e-11;
  const Index size = b.rows();
  Eigen::VectorXd scale(size);
  for (Index k = 0; k < size; ++k) scale(k) = b(k, k) > 0 ? 1 / std::sqrt(b(k, k)) : 0;
  Matrix scaled(size, size);
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < size; ++i) scaled(i, j) = scale(i) * b(i, j) * scale(j);
  }

  const SymmetricEigen overlap = symmetric_eigen(scaled);
  const Index rank = (overlap.values.array() > kDependent).count();
  Matrix basis = overlap.vectors.rightCols(rank);
  for (Index j = 0; j < rank; ++j) {
    const double length = std::sqrt(overlap.values(size - rank + j));
    for (Index i = 0; i < size; ++i) basis(i, j) *= scale(i) / length;
  }
  return basis;
}

}  // namespace

RitzPairs lowest_ritz_pairs(const Matrix& s, const Matrix& b, Index count) {
  const Matrix basis = orthonormal_combinations(b);
  const SymmetricEigen reduced =
      symmetric_eigen(plain_product(plain_product(basis.transpose(), s), basis));
  const Index found = std::min(count, basis.cols());
  RitzPairs pairs{Eigen::VectorXd::Zero(count), Matrix::Zero(b.rows(), count)};
  pairs.values.head(found) = reduced.values.head(found);
  pairs.weights.leftCols(found) = plain_product(basis, reduced.vectors.leftCols(found));
  return pairs;
}

}  // namespace covey
