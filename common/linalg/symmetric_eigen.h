#pragma once

#include "common/linalg/dense.h"

namespace covey {

/// The eigenvalues of a symmetric matrix in increasing order, and their unit vectors as columns.
struct SymmetricEigen {
  Eigen::VectorXd values;
  Matrix vectors;
};

/// Decomposes a small symmetric matrix by Jacobi's method. Only the lower triangle is read, and
/// equal eigenvalues of a diagonal matrix keep their order.
///
/// The result has the same bits on every processor. That matters where several members decompose
/// the same matrix: rounding alone chooses a vector's sign, and the vectors of a repeated
/// eigenvalue. So this uses only scalar +, -, *, / and sqrt, and none of Eigen's products, which
/// fuse and reorder operations to suit the processor.
SymmetricEigen symmetric_eigen(const Matrix& matrix);

}  // namespace covey
