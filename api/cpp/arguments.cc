#include "api/cpp/arguments.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "common/geometry/rotation.h"
#include "common/graph/weights.h"
#include "common/io/line_reader.h"

namespace covey {
namespace {

/// Leaves room for numbers that have been through single precision, or through text.
constexpr double kTolerance = 1e-3;

template <class Matrix>
bool is_bounded(const Matrix& matrix) {
  return (matrix.array().abs() <= kLargestNumber).all();
}

[[noreturn]] void refuse(const Constraint& constraint, std::string_view cause) {
  throw InputError(
      fmt::format("the constraint from {} to {}: {}", constraint.from, constraint.to, cause));
}

}  // namespace

InformationMatrix information_from_sigmas(int dimension, double metres, double radians) {
  if (dimension != 2 && dimension != 3)
    throw std::invalid_argument(fmt::format("the dimension is {}, but must be 2 or 3", dimension));
  const int size = degrees_of_freedom(dimension);
  InformationMatrix information = InformationMatrix::Zero(size, size);
  for (int i = 0; i < size; ++i) {
    const double sigma = i < dimension ? metres : radians;
    information(i, i) = 1 / (sigma * sigma);
  }
  return information;
}

int dimension_of(const Constraint& constraint) {
  const InformationMatrix& matrix = constraint.information;
  if (matrix.rows() != matrix.cols() || (matrix.rows() != 3 && matrix.rows() != 6))
    refuse(constraint, "its information matrix must be 3 by 3, or 6 by 6");
  return matrix.rows() == 3 ? 2 : 3;
}

Measurement measurement_of(const Constraint& constraint, Use use) {
  const int dimension = dimension_of(constraint);
  const auto& [rotation, translation] = constraint.relative;
  Matrix6 information = Matrix6::Zero();
  const Eigen::Index size = constraint.information.rows();
  information.topLeftCorner(size, size) = constraint.information;
  if (!is_bounded(rotation) || !is_bounded(translation) || !is_bounded(information))
    refuse(constraint, "a number is not finite, or is too large");
  if (!information.isApprox(information.transpose(), kTolerance))
    refuse(constraint, "its information matrix is not symmetric");

  Measurement edge{
      constraint.from, constraint.to, {nearest_rotation(rotation, dimension), translation}};
  if ((edge.relative.rotation - rotation).norm() > kTolerance) {
    refuse(constraint, dimension == 2 ? "it is planar, but its rotation is not a turn about z"
                                      : "its rotation is not a rotation matrix");
  }
  if (dimension == 2 && std::abs(std::exchange(edge.relative.translation.z(), 0)) > kTolerance)
    refuse(constraint, "it is planar, but leaves the plane");
  edge.information = pack(information, dimension);
  if (const WeightError weight_error = set_weights(edge, dimension, use))
    refuse(constraint, weight_error.cause);
  return edge;
}

Settings settings_of(const SettingsByName& names) {
  Settings settings;
  for (const auto& [name, text] : names) {
    const Setting* setting = find_setting(name);
    if (setting == nullptr || !setting->applies_to(ProblemKind::kGraph))
      throw InputError(fmt::format("there is no setting '{}' for pose graphs", name));
    if (setting->scope == SettingScope::kProcess)
      throw InputError(fmt::format("the setting '{}' is only for covey agent and server", name));
  }
  for (const Setting& setting : all_settings()) {
    const auto given = names.find(setting.name);
    if (given != names.end()) setting.apply(setting.name, given->second, settings);
  }
  if (std::ranges::count(pose_methods(), settings.solve.method) == 0)
    throw InputError("the method must be one of those of covey solve");
  for (const auto& [name, text] : names) find_setting(name)->check_has_effect(settings);
  check_options(settings.solve);
  return settings;
}

}  // namespace covey
