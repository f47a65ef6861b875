#pragma once

#include "common/linalg/dense.h"

namespace covey {

/// Approximate eigenpairs within a subspace, as lowest_ritz_pairs() finds them.
struct RitzPairs {
  /// The Ritz values, in increasing order.
  Eigen::VectorXd values;
  /// Each Ritz vector's coefficients in the subspace, as a column. weights' B weights = I.
  Matrix weights;
};

/// The Rayleigh-Ritz step. Given S = V' A V and B = V' M V for some columns V and a positive
/// semidefinite M, finds the `count` combinations of them that make x' A x / x' M x least. Columns
/// may be zero, or nearly dependent; if fewer than `count` are independent, the remaining pairs are
/// zero. The result has the same bits on every processor, for the reason given at
/// symmetric_eigen().
RitzPairs lowest_ritz_pairs(const Matrix& s, const Matrix& b, Index count);

}  // namespace covey
