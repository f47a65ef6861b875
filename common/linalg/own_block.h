#pragma once

#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"

namespace covey {

/// The factored leading corner of a positive semidefinite matrix: a robot's own rows and columns.
class OwnBlock {
 public:
  /// Raises the diagonal by as little as makes the first `blocks` rows and columns definite.
  /// Throws std::runtime_error if nothing does.
  OwnBlock(BlockMatrix matrix, int blocks);

  /// In place, on the corner's rows.
  void solve(Matrix& x) const { cholesky_.solve(x); }

 private:
  Cholesky cholesky_;
};

}  // namespace covey
