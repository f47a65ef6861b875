#pragma once

// Sparse Cholesky factorisation that stops half way on request. With the interior I ordered before
// the separators S,
//
//   | A_II  A_IS |   | L_II   0   | | L_II'  L_SI' |
//   | A_SI  A_SS | = | L_SI  L_SS | |  0     L_SS' |,
//
// and L_SS L_SS' is the Schur complement A_SS - A_SI inv(A_II) A_IS. So one factor gives a robot
// all that it needs: the complement, its right-hand side condensed onto the separators (forward
// through the interior's panels), and its interior once the separators are known (backward).

#include <memory>
#include <span>

#include "common/linalg/block_matrix.h"
#include "common/linalg/ordering.h"
#include "common/linalg/panel.h"

namespace covey {

class Cholesky {
 public:
  /// Plans to factor the leading corner, of the ordering's size, of matrices with this pattern.
  Cholesky(const BlockPattern& pattern, const Ordering& ordering, int block_size);
  ~Cholesky();
  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;

  /// False unless every entry is finite and the corner is positive definite. Then there are no
  /// panels until a later call succeeds.
  [[nodiscard]] bool factorise(const BlockMatrix& matrix);

  /// For a positive semidefinite matrix: raises its diagonal by as little as makes the corner
  /// definite. Throws std::runtime_error if nothing does.
  void factorise_nearest(BlockMatrix matrix);

  std::span<const Panel> interior() const;
  std::span<const Panel> separators() const;

  /// Overwrites the corner's rows of x with inv(corner) x.
  void solve(Matrix& x) const;

 private:
  class Factor;
  std::unique_ptr<Factor> factor_;
};

}  // namespace covey
