#include "common/linalg/block_matrix.h"

#include <algorithm>

namespace covey {

Matrix BlockMatrix::operator*(const Matrix& x) const {
  Matrix product = Matrix::Zero(x.rows(), x.cols());
  const auto rows = [&](auto& vector, int block) {
    return vector.middleRows(block * block_size_, block_size_);
  };
  for (int j = 0; j < pattern_->columns(); ++j) {
    const Eigen::Map<const Matrix> blocks = panel(j);
    int depth = 0;
    for (const int i : pattern_->column(j)) {
      const auto block = rows(blocks, depth++);
      rows(product, i) += block.lazyProduct(rows(x, j));
      if (i != j) rows(product, j) += block.transpose().lazyProduct(rows(x, i));
    }
  }
  return product;
}

BlockMatrix& BlockMatrix::operator*=(double factor) {
  for (double& value : values_) value *= factor;
  return *this;
}

void BlockMatrix::raise_diagonal(double fraction) {
  for (int j = 0; j < pattern_->columns(); ++j) block(0, j).diagonal() *= 1 + fraction;
}

std::vector<double> BlockMatrix::packed() const {
  std::vector<double> numbers;
  numbers.reserve(packed_size(0, pattern_->columns()));
  for (int j = 0; j < pattern_->columns(); ++j) {
    for (Index k = 0; k < block_size_; ++k) {
      const double* column = values_.data() + offset(j) + k * height(j);
      numbers.insert(numbers.end(), column + k, column + height(j));
    }
  }
  return numbers;
}

std::size_t BlockMatrix::packed_size(int first, int last) const {
  const Index above_diagonal = block_size_ * (block_size_ - 1) / 2;
  return offset(last) - offset(first) - (last - first) * above_diagonal;
}

void BlockMatrix::unpack(int first, int last, std::span<const double> packed) {
  for (int j = first; j < last; ++j) {
    for (Index k = 0; k < block_size_; ++k) {
      std::ranges::copy(packed.first(height(j) - k),
                        values_.begin() + offset(j) + k * height(j) + k);
      packed = packed.subspan(height(j) - k);
    }
  }
}

Matrix rows_of(const Matrix& x, Index size, std::span<const int> blocks) {
  Matrix part(std::ssize(blocks) * size, x.cols());
  for (Index k = 0; k < std::ssize(blocks); ++k) {
    part.middleRows(k * size, size) = x.middleRows(blocks[k] * size, size);
  }
  return part;
}

}  // namespace covey
