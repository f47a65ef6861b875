#pragma once

#include <vector>

#include "common/linalg/block_matrix.h"
#include "common/linalg/ordering.h"

namespace covey {

/// Permutes the leading corner of matrices of one pattern into the order of elimination. CHOLMOD
/// would reorder it entry by entry, in two transpositions; whole blocks move much faster.
class OrderedCorner {
 public:
  OrderedCorner(const BlockPattern& pattern, const Ordering& ordering);

  const BlockPattern& pattern() const { return pattern_; }

  /// Returns the permuted corner of `matrix`. The result must not outlive this object.
  BlockMatrix of(const BlockMatrix& matrix) const;

 private:
  /// Where a block is stored in the whole matrix. One from above the diagonal is transposed.
  struct Source {
    int column;
    int depth;
    bool is_transposed;
  };

  BlockPattern pattern_;
  /// The source of each block of `pattern_`, in storage order.
  std::vector<Source> sources_;
};

}  // namespace covey
