#pragma once

#include <span>
#include <vector>

#include "common/linalg/block_pattern.h"
#include "common/linalg/dense.h"

namespace covey {

/// The lower triangle of a sparse symmetric matrix of square blocks.
///
/// A column of blocks is stored as one dense column-major panel. That is also how CHOLMOD stores
/// the same columns, so it reads the values where they lie.
class BlockMatrix {
 public:
  template <int Size>
  using Block = Eigen::Map<Eigen::Matrix<double, Size, Size>, 0, Eigen::OuterStride<>>;

  /// Creates a zero matrix. The pattern must outlive the matrix.
  BlockMatrix(const BlockPattern& pattern, int block_size)
      : pattern_(&pattern),
        block_size_(block_size),
        values_(static_cast<std::size_t>(pattern.blocks()) * block_size * block_size) {}

  const BlockPattern& pattern() const { return *pattern_; }
  Index block_size() const { return block_size_; }
  std::span<const double> values() const { return values_; }

  /// Returns stored block number `depth` of block column j, counting down from 0, the diagonal
  /// block.
  template <int Size = Eigen::Dynamic>
  Block<Size> block(int depth, int j) {
    return {values_.data() + offset(j) + depth * block_size_, block_size_, block_size_,
            Eigen::OuterStride<>(height(j))};
  }

  /// Returns all stored blocks of block column j, one above the other.
  Eigen::Map<const Matrix> panel(int j) const {
    return {values_.data() + offset(j), height(j), block_size_};
  }

  /// Returns the whole symmetric matrix times x. The pattern must be square.
  Matrix operator*(const Matrix& x) const;

  BlockMatrix& operator*=(double factor);

  /// Multiplies the diagonal by 1 + fraction.
  void raise_diagonal(double fraction);

  /// Returns every entry on or below the diagonal, by columns.
  std::vector<double> packed() const;

  /// Returns how many numbers packed() gives for the block columns [first, last).
  std::size_t packed_size(int first, int last) const;

  /// Fills the block columns [first, last) from packed_size(first, last) numbers in packed()'s
  /// order.
  void unpack(int first, int last, std::span<const double> packed);

 private:
  Index offset(int j) const { return pattern_->starts[j] * block_size_ * block_size_; }
  Index height(int j) const { return std::ssize(pattern_->column(j)) * block_size_; }

  const BlockPattern* pattern_;
  Index block_size_;
  std::vector<double> values_;
};

/// Returns the listed `blocks` of rows of x, one above the other. Each block has `size` rows.
Matrix rows_of(const Matrix& x, Index size, std::span<const int> blocks);

}  // namespace covey
