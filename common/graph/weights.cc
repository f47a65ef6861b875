#include "common/graph/weights.h"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

namespace covey {
namespace {

constexpr double kMinWeight = 1e-30;
/// A block whose weight is a smaller fraction of its diagonal is definite only by rounding error.
constexpr double kMinConditioning = 1e-14;
constexpr double kRoundingAllowance = 1e-4;
/// The fraction of the largest entry that rounding may leave in a row that should be zero.
constexpr double kResidue = 1e-14;
constexpr double kUnmeasuredShare = 1e-6;

bool is_semidefinite(Matrix6 matrix) {
  matrix.diagonal().array() += kResidue * std::max(0.0, matrix.diagonal().maxCoeff());
  for (int i = 0; i < matrix.rows(); ++i) {
    if (matrix(i, i) <= 0 && !matrix.row(i).isZero(0)) return false;
    const double scale = matrix(i, i) > 0 ? 1 / std::sqrt(matrix(i, i)) : 1;
    matrix.row(i) *= scale;
    matrix.col(i) *= scale;
  }
  matrix.diagonal().array() += kRoundingAllowance;
  return matrix.cwiseAbs().maxCoeff() < 2 && matrix.llt().info() == Eigen::Success;
}

/// The translation's or the rotation's part of a matrix.
struct Block {
  std::string_view name;
  Matrix6 matrix = Matrix6::Zero();
  /// The weight that the block would have as a multiple of the identity with the same trace.
  double level = 0;
  /// The block's weight, or nullopt unless it is positive definite.
  std::optional<double> weight;

  Block(std::string_view part, const Matrix6& whole, int first, int rows, double weight_per_entry,
        std::optional<double> computed)
      : name(part), weight(computed) {
    auto entries = matrix.topLeftCorner(rows, rows);
    entries = whole.block(first, first, rows, rows);
    level = weight_per_entry * entries.trace() / rows;
    // Weights that were given directly come back from their matrix to the bit.
    if (weight && entries == entries(0, 0) * Matrix6::Identity().topLeftCorner(rows, rows)) {
      weight = weight_per_entry * entries(0, 0);
    }
    if (weight && !(*weight >= kMinConditioning * level)) weight.reset();
  }

  WeightError check(bool may_be_singular) const {
    const auto say = [&](std::string_view fault) {
      return fmt::format("the {} block of the information matrix is {}", name, fault);
    };
    if (weight) return {*weight < kMinWeight ? say("too near zero") : ""};
    if (!is_semidefinite(matrix)) return {say("not positive definite")};
    if (may_be_singular) return {};
    return {say("not positive definite but singular, which only covey solve --noise full can use"),
            true};
  }

  double weight_beside(const Block& other) const {
    return weight.value_or(
        std::max(kMinWeight, level > 0 ? level : kUnmeasuredShare * other.level));
  }
};

}  // namespace

WeightError set_weights(Measurement& measurement, int dimension, Use use) {
  const Information& information = measurement.information;
  if (information == Information{}) return {"the information matrix is all zeros"};
  const Matrix6 whole = unpack(information, dimension);
  const Block translation("translation", whole, 0, dimension, 1,
                          translation_weight(information, dimension));
  const Block rotation("rotation", whole, dimension, degrees_of_freedom(dimension) - dimension,
                       dimension == 2 ? 1 : 0.5, rotation_weight(information, dimension));
  const bool is_rotation_alone = measurement.kind == Measurement::Kind::kRelative &&
                                 rotation.weight && translation.matrix.isZero(0) &&
                                 measurement.relative.translation.isZero(0);
  if (is_rotation_alone && use == Use::kIsotropic) {
    return {"the edge measures rotation alone: use covey rotations, or --noise full", true};
  }
  if (WeightError weight_error = translation.check(use != Use::kIsotropic)) return weight_error;
  if (measurement.has_rotation()) {
    const bool may_be_singular = use == Use::kWholeMatrix || use == Use::kAny;
    if (WeightError weight_error = rotation.check(may_be_singular)) return weight_error;
  }
  if (use == Use::kWholeMatrix && !is_semidefinite(whole)) {
    return {"the information matrix is indefinite as a whole, so --noise full cannot use it"};
  }
  measurement.kappa = measurement.has_rotation() ? rotation.weight_beside(translation) : 0;
  measurement.tau =
      is_rotation_alone && use != Use::kWholeMatrix ? 0 : translation.weight_beside(rotation);
  return {};
}

bool is_semidefinite(const Information& information, int dimension) {
  return is_semidefinite(unpack(information, dimension));
}

Matrix6 unpack(const Information& information, int dimension) {
  Matrix6 matrix = Matrix6::Zero();
  std::size_t next = 0;
  for (int i = 0; i < degrees_of_freedom(dimension); ++i) {
    for (int j = i; j < degrees_of_freedom(dimension); ++j)
      matrix(i, j) = matrix(j, i) = information[next++];
  }
  return matrix;
}

Information pack(const Matrix6& matrix, int dimension) {
  Information information{};
  std::size_t next = 0;
  for (int i = 0; i < degrees_of_freedom(dimension); ++i) {
    for (int j = i; j < degrees_of_freedom(dimension); ++j) information[next++] = matrix(i, j);
  }
  return information;
}

}  // namespace covey
