#pragma once

#include <array>

#include "common/geometry/pose.h"

namespace covey {

/// x, y, z, w: the order of g2o and TUM files.
using Quaternion = std::array<double, 4>;

/// hat(a) * b is the cross product of a and b.
inline Matrix3 hat(const Vector3& a) {
  Matrix3 cross;
  cross << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return cross;
}

/// The vector a with hat(a) = m - m'. For a rotation it is 2 sin(angle) times the axis.
inline Vector3 skew_part(const Matrix3& m) {
  return {m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1)};
}

/// The turn about `axis_angle` by its length.
Matrix3 exp_rotation(const Vector3& axis_angle);

/// The inverse of exp_rotation(), no longer than pi.
Vector3 log_rotation(const Matrix3& rotation);

/// The angle of a rotation, from 0 to pi.
double rotation_angle(const Matrix3& rotation);

/// The signed angle of a planar rotation.
double heading(const Matrix3& rotation);

/// Normalises first. The quaternion must not be zero.
Matrix3 from_quaternion(const Quaternion& quaternion);

/// Of the two unit quaternions, the one with w >= 0.
Quaternion to_quaternion(const Matrix3& rotation);

/// The rotation nearest to `matrix` in the Frobenius norm; a turn about z if `dimension` is 2.
Matrix3 nearest_rotation(const Matrix3& matrix, int dimension);

}  // namespace covey
