#pragma once

// Computes the blocks of Z = inv(L L') that lie in the pattern of L, at about twice the work of
// factoring (Takahashi's equations). For a panel with own rows S and further rows R, last panel
// first:
//
//   U = L_RS inv(L_SS),        Z_RS = -Z_RR U,        Z_SS = inv(L_SS L_SS') - U' Z_RS.
//
// The rows R are a clique of the pattern, so the later panels hold all of Z_RR.

#include <span>
#include <vector>

#include "common/geometry/pose.h"
#include "common/linalg/panel.h"

namespace covey::larpg {

/// The blocks of a sparse matrix's inverse that lie in the pattern of its Cholesky factor. Blocks
/// are 6 x 6.
class SelectedInverse {
 public:
  /// `panels` holds all panels of the factor, in elimination order.
  explicit SelectedInverse(std::span<const Panel> panels);

  /// Returns one block of the inverse, which must be in the pattern of the factored matrix.
  Matrix6 block(int row, int column) const;

 private:
  struct Slab {
    /// The position of each block row in the elimination order. The panel's own rows come first.
    std::vector<int> turns;
    Matrix values;
  };

  Matrix6 block_by_turn(int row, int column) const;
  void invert(const Panel& panel, Slab& slab) const;

  std::vector<int> turn_of_block_;
  std::vector<int> slab_of_turn_;
  std::vector<Slab> slabs_;
};

}  // namespace covey::larpg
