#include "common/geometry/pose.h"

#include <cmath>

#include "common/geometry/rotation.h"

namespace covey {

Pose exp_twist(const Twist& twist) {
  const Vector3 v = twist.head<3>();
  const Vector3 w = twist.tail<3>();
  const double square = w.squaredNorm();
  // a = sin(x) / x, b = (1 - cos(x)) / x^2 and c = (x - sin(x)) / x^3, by series where they cancel.
  double a = 1 - square / 6 * (1 - square / 20 * (1 - square / 42));
  double b = (1 - square / 12 * (1 - square / 30 * (1 - square / 56))) / 2;
  double c = (1 - square / 20 * (1 - square / 42 * (1 - square / 72))) / 6;
  if (square > 1e-3) {
    const double angle = std::sqrt(square);
    const double half_sine = std::sin(angle / 2);
    a = std::sin(angle) / angle;
    b = 2 * half_sine * half_sine / square;
    c = (1 - a) / square;
  }
  const Matrix3 cross = hat(w);
  const Matrix3 cross_twice = cross * cross;
  return {Matrix3::Identity() + a * cross + b * cross_twice, v + (b * cross + c * cross_twice) * v};
}

Matrix6 adjoint(const Pose& a_from_b) {
  Matrix6 result;
  result.topLeftCorner<3, 3>() = a_from_b.rotation;
  result.topRightCorner<3, 3>() = hat(a_from_b.translation) * a_from_b.rotation;
  result.bottomLeftCorner<3, 3>().setZero();
  result.bottomRightCorner<3, 3>() = a_from_b.rotation;
  return result;
}

}  // namespace covey
