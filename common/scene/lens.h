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

/// A camera's intrinsics, which several frames may share.
struct Lens {
  std::uint64_t id = 0;
  LensModel model = LensModel::kBal;
  /// The parameters that LensModel lists for `model`, padded with zeros. Refining a lens changes
  /// only these.
  Vector3 parameters = Vector3::UnitX();
  Vector2 centre = Vector2::Zero();
  std::uint64_t width = 0;
  std::uint64_t height = 0;
};

/// Returns the model's name as COLMAP spells it, or "BAL".
std::string_view model_name(LensModel model);
std::optional<LensModel> parse_lens_model(std::string_view name);

/// Returns how many of Lens::parameters the model uses.
int parameter_count(LensModel model);
/// Returns how many of the model's parameters are focal lengths. They come first.
int focal_count(LensModel model);

/// The pixel at which a point is seen, and its Jacobians.
struct Projection {
  Vector2 pixel;
  /// The Jacobian of the pixel with respect to the point, in the camera's frame.
  Eigen::Matrix<double, 2, 3> by_point;
  /// The Jacobian of the pixel with respect to the `step` of moved().
  Eigen::Matrix<double, 2, 3> by_lens;
};

/// Projects a point given in the camera's frame. A point behind the camera is projected like any
/// other.
Projection project(const Lens& lens, const Vector3& point);

/// Returns `lens` with its parameters moved by `step`. Focal lengths move by their logarithm, so
/// that all of a step is free of units.
Lens moved(Lens lens, const Vector3& step);

}  // namespace covey
