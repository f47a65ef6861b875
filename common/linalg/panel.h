#pragma once

#include <span>

#include "common/linalg/dense.h"

namespace covey {

/// Consecutive columns of a Cholesky factor L that have the same rows, as a dense lower trapezoid.
struct Panel {
  /// The index of each of the panel's rows in the factored matrix. The first `width` are also its
  /// columns. Rows come in whole blocks.
  std::span<const int> rows;
  /// The entries, column-major with columns `stride` apart, and with zeros above the diagonal.
  const double* values = nullptr;
  int width = 0;
  int stride = 0;

  int height() const { return static_cast<int>(rows.size()); }
};

/// Does forward substitution with `panels` of L, in place on every column of x.
void substitute_forward(std::span<const Panel> panels, Matrix& x);

/// Does backward substitution with the transposes of `panels` of L, in place on every column of x.
void substitute_backward(std::span<const Panel> panels, Matrix& x);

}  // namespace covey
