#include "common/graph/full_noise.h"

#include <array>
#include <cmath>

#include "common/geometry/rotation.h"
#include "common/graph/weights.h"

namespace covey {
namespace {

/// Returns the error made of the misfit's translation and of `turn`, its rotation's coordinates.
ChartedError split_chart(const Pose& misfit, const Vector3& turn, const Matrix3& turn_jacobian) {
  ChartedError charted{Twist(), Matrix6::Zero()};
  charted.error << misfit.translation, turn;
  charted.jacobian.topLeftCorner<3, 3>() = misfit.rotation;
  charted.jacobian.bottomRightCorner<3, 3>() = turn_jacobian;
  return charted;
}

/// Returns the SE(3) logarithm. The Jacobian is I + A / 2 + a A^2 + b A^4, where A is the Lie
/// bracket with the error.
ChartedError logarithm(const Pose& misfit) {
  const Vector3 w = log_rotation(misfit.rotation);
  const double square = w.squaredNorm();
  // By series where the closed forms cancel.
  double a = 1.0 / 12 - square * square / 30240;
  double b = -1.0 / 720 - square / 15120;
  if (square > 1e-2) {
    const double angle = std::sqrt(square);
    const double divisor = 4 * angle * (std::cos(angle) - 1);
    a = 2 / square + (angle + 3 * std::sin(angle)) / divisor;
    b = (1 / square + (angle + std::sin(angle)) / divisor) / square;
  }
  const Matrix3 cross = hat(w);
  const Vector3 across = cross * misfit.translation;
  const Vector3 v = misfit.translation - across / 2 + (a - b * square) * cross * across;

  Matrix6 bracket;
  bracket << cross, hat(v), Matrix3::Zero(), cross;
  const Matrix6 twice = bracket * bracket;
  ChartedError charted{Twist(), Matrix6::Identity() + bracket / 2 + a * twice + b * twice * twice};
  charted.error << v, w;
  return charted;
}

}  // namespace

ChartedError chart(const Pose& misfit, int dimension, Convention convention) {
  if (convention == Convention::kGtsam) return logarithm(misfit);
  if (dimension == 2)
    return split_chart(misfit, {0, 0, heading(misfit.rotation)}, Matrix3::Identity());
  const auto [x, y, z, w] = to_quaternion(misfit.rotation);
  return split_chart(misfit, {x, y, z}, (w * Matrix3::Identity() + hat({x, y, z})) / 2);
}

Matrix6 information_matrix(const Information& information, int dimension) {
  if (dimension == 3) return unpack(information, dimension);
  constexpr std::array kPlanar{0, 1, 5};
  Matrix6 matrix = Matrix6::Zero();
  matrix(kPlanar, kPlanar) = unpack(information, dimension).topLeftCorner<3, 3>();
  return matrix;
}

}  // namespace covey
