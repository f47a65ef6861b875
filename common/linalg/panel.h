#pragma once

#include <span>

#include "common/linalg/dense.h"

namespace covey {

/// Consecutive columns of a Cholesky factor L that have the same rows, as a dense lower trapezoid.
struct Panel {
  /// Where each row of the panel lies in the factored matrix. Its own columns come first. Rows
  /// come in whole blocks.
  std::span<const int> rows;
  /// Column-major, with zeros above the diagonal.
  const double* values = nullptr;
  int width = 0;
  int stride = 0;

  int height() const { return static_cast<int>(rows.size()); }
};

/// Forward substitution through these panels of L, in place on every column of x.
void substitute_forward(std::span<const Panel> panels, Matrix& x);

/// Backward substitution through the same panels of L'.
void substitute_backward(std::span<const Panel> panels, Matrix& x);

}  // namespace covey
