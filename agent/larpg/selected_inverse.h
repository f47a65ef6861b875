#pragma once

// Those blocks of Z = inv(L L') that lie in the pattern of L, at about twice the work of factoring
// (Takahashi's equations). For a panel with own rows S and further rows R, last panel first:
//
//   U = L_RS inv(L_SS),        Z_RS = -Z_RR U,        Z_SS = inv(L_SS L_SS') - U' Z_RS.
//
// The rows R are a clique of the pattern, so the later panels hold all of Z_RR.

#include <span>
#include <vector>

#include "common/geometry/pose.h"
#include "common/linalg/panel.h"

namespace covey::larpg {

/// For a matrix of 6 x 6 blocks.
class SelectedInverse {
 public:
  /// All panels of the factor, in order.
  explicit SelectedInverse(std::span<const Panel> panels);

  /// The block must be in the pattern of the factored matrix.
  Matrix6 block(int row, int column) const;

 private:
  struct Slab {
    /// When each of its block rows is eliminated. Its own come first.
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
