#pragma once

#include <vector>

#include "common/linalg/block_pattern.h"

namespace covey {

/// The order in which a Cholesky factorisation eliminates the blocks of a matrix's leading corner.
/// It depends on the pattern alone, so one ordering serves every block size.
struct Ordering {
  /// The number of interior blocks, which have the lowest indices and are eliminated first. The
  /// rest are the separators.
  int interior = 0;
  /// The block indices, in order of elimination.
  std::vector<int> blocks;

  int size() const { return static_cast<int>(blocks.size()); }
};

/// Returns an order of the first `size` blocks that keeps the factor sparse, with the first
/// `interior` blocks ahead of the rest. It uses constrained minimum degree.
Ordering fill_reducing_ordering(const BlockPattern& pattern, int interior, int size);

}  // namespace covey
