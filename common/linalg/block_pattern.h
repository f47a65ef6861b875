#pragma once

#include <span>
#include <utility>
#include <vector>

namespace covey {

/// The sparsity pattern of a symmetric block matrix: the blocks of its lower triangle, by columns,
/// each column's rows in increasing order. Every column starts with its diagonal block.
struct BlockPattern {
  /// Column j holds rows[starts[j]] up to, but without, rows[starts[j + 1]].
  std::vector<int> starts{0};
  std::vector<int> rows;

  int columns() const { return static_cast<int>(starts.size()) - 1; }
  int blocks() const { return static_cast<int>(rows.size()); }

  std::span<const int> column(int j) const {
    return {rows.data() + starts[j], rows.data() + starts[j + 1]};
  }

  /// Returns the position of `row` among the stored blocks of column j, or -1 if it is not stored.
  int find(int row, int j) const;

  /// Appends a column. The rows may come in any order, and more than once.
  void add_column(std::vector<int>& unsorted_rows);
};

/// Returns the pattern of a graph on `size` nodes: the diagonal, and a block for each of `links`.
BlockPattern pattern_of_graph(int size, std::span<const std::pair<int, int>> links);

}  // namespace covey
