#include "common/linalg/own_block.h"

#include <utility>

namespace covey {

OwnBlock::OwnBlock(BlockMatrix matrix, int blocks)
    : cholesky_(matrix.pattern(), fill_reducing_ordering(matrix.pattern(), blocks, blocks),
                static_cast<int>(matrix.block_size())) {
  matrix.raise_diagonal(1e-12);
  cholesky_.factorise_nearest(std::move(matrix));
}

}  // namespace covey
