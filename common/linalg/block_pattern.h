#pragma once

#include <span>
#include <utility>
#include <vector>

namespace covey {

/// Which blocks of a symmetric matrix are stored: those of the lower triangle, by columns, each
/// column's rows in order. Every column starts with its diagonal block.
struct BlockPattern {
  /// Column j holds rows[starts[j]] up to, but without, rows[starts[j + 1]].
  std::vector<int> starts{0};
  std::vector<int> rows;

  int columns() const { return static_cast<int>(starts.size()) - 1; }
  int blocks() const { return static_cast<int>(rows.size()); }

  std::span<const int> column(int j) const {
    return {rows.data() + starts[j], rows.data() + starts[j + 1]};
  }

  /// How far down column j the block of this row is, or -1 if it is not stored.
  int find(int row, int j) const;

  /// Appends a column. The rows may come in any order, and more than once.
  void add_column(std::vector<int>& unsorted_rows);
};

/// The diagonal of a square matrix with `size` columns, and a block for each pair of indices.
BlockPattern pattern_of_graph(int size, std::span<const std::pair<int, int>> links);

}  // namespace covey
