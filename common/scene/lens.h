#pragma once

// A camera's intrinsics. A point p of the camera's frame is seen at the pixel
//
//   centre + (fx, fy) (1 + k1 r^2 + k2 r^4) q,    q = (p.x, p.y) / p.z,    r = |q|.
//
// BAL's cameras look along -z, so there q has the other sign, and their centre is 0.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/geometry/pose.h"

namespace covey {

using Vector2 = Eigen::Vector2d;

enum class LensModel : std::uint8_t {
  kSimplePinhole,  ///< f
  kPinhole,        ///< fx, fy
  kSimpleRadial,   ///< f, k1
  kRadial,         ///< f, k1, k2
  kBal,            ///< f, k1, k2
};

struct Lens {
  std::uint64_t id = 0;
  LensModel model = LensModel::kBal;
  /// Those of the model, then zeros. Refining a lens changes these alone.
  Vector3 parameters = Vector3::UnitX();
  Vector2 centre = Vector2::Zero();
  std::uint64_t width = 0;
  std::uint64_t height = 0;
};

/// As COLMAP spells it.
std::string_view model_name(LensModel model);
std::optional<LensModel> parse_lens_model(std::string_view name);

/// How many of the parameters the model has, and how many of those are focal lengths.
int parameter_count(LensModel model);
int focal_count(LensModel model);

struct Projection {
  Vector2 pixel;
  Eigen::Matrix<double, 2, 3> by_point;
  /// By the step of moved().
  Eigen::Matrix<double, 2, 3> by_lens;
};

/// A point behind the camera is projected like any other.
Projection project(const Lens& lens, const Vector3& point);

/// Focal lengths move by their logarithm, so that all of a step is free of units.
Lens moved(Lens lens, const Vector3& step);

}  // namespace covey
