#include "common/scene/lens.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace covey {
namespace {

struct ModelFacts {
  std::string_view name;
  int parameters;
  int focal_lengths;
};

/// In the order of LensModel.
constexpr auto kModels = std::to_array<ModelFacts>({{"SIMPLE_PINHOLE", 1, 1},
                                                    {"PINHOLE", 2, 2},
                                                    {"SIMPLE_RADIAL", 2, 1},
                                                    {"RADIAL", 3, 1},
                                                    {"BAL", 3, 1}});

const ModelFacts& facts(LensModel model) { return kModels[static_cast<std::size_t>(model)]; }

}  // namespace

std::string_view model_name(LensModel model) { return facts(model).name; }
int parameter_count(LensModel model) { return facts(model).parameters; }
int focal_count(LensModel model) { return facts(model).focal_lengths; }

std::optional<LensModel> parse_lens_model(std::string_view name) {
  const auto* found = std::ranges::find(kModels, name, &ModelFacts::name);
  if (found == kModels.end()) return std::nullopt;
  return static_cast<LensModel>(found - kModels.begin());
}

Projection project(const Lens& lens, const Vector3& point) {
  const double sign = lens.model == LensModel::kBal ? -1 : 1;
  const double inverse_depth = 1 / point.z();
  const Vector2 q = point.head<2>() * inverse_depth;

  Vector2 offset;
  Eigen::Matrix2d by_q;
  Projection result;
  if (lens.model == LensModel::kPinhole) {
    by_q = lens.parameters.head<2>().asDiagonal();
    offset = by_q * q;
    result.by_lens << offset.x(), 0, 0, 0, offset.y(), 0;
  } else {
    const double focal = sign * lens.parameters[0];
    const double k1 = lens.parameters[1];
    const double k2 = lens.parameters[2];
    const double square = q.squaredNorm();
    const double stretch = 1 + square * (k1 + square * k2);
    const int count = parameter_count(lens.model);
    offset = focal * stretch * q;
    by_q = focal *
           (stretch * Eigen::Matrix2d::Identity() + (2 * k1 + 4 * k2 * square) * q * q.transpose());
    result.by_lens.col(0) = offset;
    result.by_lens.col(1) = (count > 1 ? focal * square : 0) * q;
    result.by_lens.col(2) = (count > 2 ? focal * square * square : 0) * q;
  }
  result.pixel = lens.centre + offset;
  result.by_point.leftCols<2>() = by_q * inverse_depth;
  result.by_point.col(2) = -result.by_point.leftCols<2>() * q;
  return result;
}

Lens moved(Lens lens, const Vector3& step) {
  for (int k = 0; k < parameter_count(lens.model); ++k) {
    double& parameter = lens.parameters[k];
    parameter = k < focal_count(lens.model) ? parameter * std::exp(step[k]) : parameter + step[k];
  }
  return lens;
}

}  // namespace covey
