#pragma once

#include <vector>

#include "common/linalg/block_pattern.h"

namespace covey {

/// The order in which a Cholesky factorisation eliminates the blocks of a matrix's leading corner.
/// It depends on the pattern alone, so one ordering serves every block size.
struct Ordering {
  /// The blocks below this index are the interior, and go first. The rest are the separators.
  int interior = 0;
  std::vector<int> blocks;

  int size() const { return static_cast<int>(blocks.size()); }
};

/// An order of the first `size` blocks that keeps the factor sparse: constrained minimum degree.
Ordering fill_reducing_ordering(const BlockPattern& pattern, int interior, int size);

}  // namespace covey
