#pragma once

#include <Eigen/Core>
#include <span>

namespace covey {

using Matrix = Eigen::MatrixXd;
using Index = Eigen::Index;

/// Returns a view of the matrix's entries, column by column.
inline std::span<double> entries(Matrix& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

inline std::span<const double> entries(const Matrix& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

}  // namespace covey
