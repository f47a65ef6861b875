#pragma once

#include "common/linalg/dense.h"

namespace covey {

struct RitzPairs {
  /// In increasing order.
  Eigen::VectorXd values;
  /// One column for each value, with weights' B weights = I.
  Matrix weights;
};

/// The Rayleigh-Ritz step. Given S = V' A V and B = V' M V for some columns V and a positive
/// semidefinite M, finds the `count` combinations of them that make x' A x / x' M x least. Columns
/// may be zero, or nearly dependent; pairs that there are too few for are zero.
RitzPairs lowest_ritz_pairs(const Matrix& s, const Matrix& b, Index count);

}  // namespace covey
