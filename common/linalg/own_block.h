#pragma once

#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"

namespace covey {

/// The factored leading corner of a positive semidefinite matrix: a robot's own rows and columns.
class OwnBlock {
 public:
  /// Factors the first `blocks` block rows and columns, raising the diagonal just enough to make
  /// them definite. Throws std::runtime_error if that fails.
  OwnBlock(BlockMatrix matrix, int blocks);

  /// Solves with the factored corner in place, on the leading rows of x. Other rows are unchanged.
  void solve(Matrix& x) const { cholesky_.solve(x); }

 private:
  Cholesky cholesky_;
};

}  // namespace covey
