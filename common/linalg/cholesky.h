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

/// A sparse block Cholesky factor whose interior and separator columns can be used separately.
class Cholesky {
 public:
  /// Analyses `pattern`, for factoring the leading corner (the first ordering.size() block rows and
  /// columns) of matrices that have it.
  Cholesky(const BlockPattern& pattern, const Ordering& ordering, int block_size);
  ~Cholesky();
  Cholesky(const Cholesky&) = delete;
  Cholesky& operator=(const Cholesky&) = delete;

  /// Factors the leading corner of `matrix`. Returns false unless every entry is finite and the
  /// corner is positive definite; there are then no panels until a later call succeeds.
  [[nodiscard]] bool factorise(const BlockMatrix& matrix);

  /// Factors a positive semidefinite matrix, raising its diagonal in growing steps until the corner
  /// is definite. Throws std::runtime_error if no step is enough.
  void factorise_nearest(BlockMatrix matrix);

  /// Returns the factor's columns for the interior blocks: L_II above L_SI.
  std::span<const Panel> interior() const;
  /// Returns the factor's columns for the separators: L_SS, the Schur complement's factor.
  std::span<const Panel> separators() const;

  /// Solves with the factored corner in place, on the leading rows of x. Other rows are unchanged.
  void solve(Matrix& x) const;

 private:
  class Factor;
  std::unique_ptr<Factor> factor_;
};

}  // namespace covey
