#include "common/linalg/own_block.h"

#include <cmath>
#include <stdexcept>

namespace covey {

OwnBlock::OwnBlock(BlockMatrix matrix, int blocks)
    : cholesky_(matrix.pattern(), fill_reducing_ordering(matrix.pattern(), blocks, blocks),
                static_cast<int>(matrix.block_size())) {
  for (int exponent = -12; exponent < 0; exponent += 2) {
    matrix.raise_diagonal(std::pow(10.0, exponent));
    if (cholesky_.factorise(matrix)) return;
  }
  throw std::runtime_error("A robot's own matrix could not be factored");
}

}  // namespace covey
