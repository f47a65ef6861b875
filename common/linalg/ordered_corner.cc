#include "common/linalg/ordered_corner.h"

#include <algorithm>
#include <span>
#include <utility>

namespace covey {

OrderedCorner::OrderedCorner(const BlockPattern& pattern, const Ordering& ordering) {
  const int size = ordering.size();
  std::vector<int> place(size);
  for (int k = 0; k < size; ++k) place[ordering.blocks[k]] = k;
  std::vector<std::pair<int, int>> links;
  for (int j = 0; j < size; ++j) {
    for (const int row : pattern.column(j).subspan(1)) {
      if (row < size) links.emplace_back(place[row], place[j]);
    }
  }
  pattern_ = pattern_of_graph(size, links);

  sources_.reserve(pattern_.blocks());
  for (int j = 0; j < size; ++j) {
    for (const int i : pattern_.column(j)) {
      const auto [column, row] = std::minmax(ordering.blocks[j], ordering.blocks[i]);
      sources_.push_back({column, pattern.find(row, column), column != ordering.blocks[j]});
    }
  }
}

BlockMatrix OrderedCorner::of(const BlockMatrix& matrix) const {
  const Index size = matrix.block_size();
  BlockMatrix corner(pattern_, static_cast<int>(size));
  auto source = sources_.begin();
  for (int j = 0; j < pattern_.columns(); ++j) {
    for (int depth = 0; depth < std::ssize(pattern_.column(j)); ++depth, ++source) {
      const Eigen::Map<const Matrix> panel = matrix.panel(source->column);
      const auto block = panel.middleRows(source->depth * size, size);
      if (source->is_transposed) {
        corner.block(depth, j) = block.transpose();
      } else {
        corner.block(depth, j) = block;
      }
    }
  }
  return corner;
}

}  // namespace covey
