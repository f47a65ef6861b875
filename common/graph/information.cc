#include "common/graph/information.h"

namespace covey {
namespace {

/// Where entry (row, row) lies in the upper triangle of a matrix with `size` rows.
constexpr std::size_t diagonal(int row, int size) { return row * size - row * (row - 1) / 2; }

/// The trace of the inverse of the block of 2 or 3 rows that starts at row `first`, if the block is
/// positive definite. With the block as L D L', that is the sum of |row i of inverse(L)|^2 / D_i.
std::optional<double> trace_of_inverse(const Information& matrix, int size, int first, int rows) {
  const auto at = [&](int i, int j) { return matrix[diagonal(first + i, size) + j - i]; };
  const double d0 = at(0, 0);
  const double l10 = at(0, 1) / d0;
  const double d1 = at(1, 1) - l10 * at(0, 1);
  if (!(d0 > 0 && d1 > 0)) return std::nullopt;
  const double trace = 1 / d0 + (1 + l10 * l10) / d1;
  if (rows == 2) return trace;

  const double l20 = at(0, 2) / d0;
  const double l21 = (at(1, 2) - l20 * at(0, 1)) / d1;
  const double d2 = at(2, 2) - l20 * at(0, 2) - l21 * l21 * d1;
  if (!(d2 > 0)) return std::nullopt;
  const double corner = l10 * l21 - l20;
  return trace + (1 + l21 * l21 + corner * corner) / d2;
}

}  // namespace

std::optional<double> translation_weight(const Information& information, int dimension) {
  const auto trace = trace_of_inverse(information, degrees_of_freedom(dimension), 0, dimension);
  return trace ? std::optional(dimension / *trace) : std::nullopt;
}

std::optional<double> rotation_weight(const Information& information, int dimension) {
  const int size = degrees_of_freedom(dimension);
  if (dimension == 2) {
    const double kappa = information[diagonal(2, size)];
    return kappa > 0 ? std::optional(kappa) : std::nullopt;
  }
  const auto trace = trace_of_inverse(information, size, 3, 3);
  return trace ? std::optional(3 / (2 * *trace)) : std::nullopt;
}

Information isotropic_information(double kappa, double tau, int dimension) {
  const int size = degrees_of_freedom(dimension);
  const double rotation = dimension == 2 ? kappa : 2 * kappa;
  Information information{};
  for (int row = 0; row < size; ++row) {
    information[diagonal(row, size)] = row < dimension ? tau : rotation;
  }
  return information;
}

}  // namespace covey
