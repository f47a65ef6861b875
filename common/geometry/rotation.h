#pragma once

#include <array>

#include "common/geometry/pose.h"

namespace covey {

/// A quaternion as x, y, z, w: the order of g2o and TUM files.
using Quaternion = std::array<double, 4>;

/// Returns the skew-symmetric matrix for which hat(a) * b is the cross product of a and b.
inline Matrix3 hat(const Vector3& a) {
  Matrix3 cross;
  cross << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return cross;
}

/// Returns the vector a with hat(a) = m - m'. For a rotation it is 2 sin(angle) times the axis.
inline Vector3 skew_part(const Matrix3& m) {
  return {m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1)};
}

/// Returns the rotation about `axis_angle` by its length, in radians.
Matrix3 exp_rotation(const Vector3& axis_angle);

/// Returns the axis times the angle, which is at most pi: the inverse of exp_rotation().
Vector3 log_rotation(const Matrix3& rotation);

/// Returns the angle of a rotation, from 0 to pi.
double rotation_angle(const Matrix3& rotation);

/// Returns the signed angle about z of a planar rotation, from -pi to pi.
double heading(const Matrix3& rotation);

/// Returns the rotation of `quaternion`, which is normalised first and must not be zero.
Matrix3 from_quaternion(const Quaternion& quaternion);

/// Returns the rotation's unit quaternion with w >= 0.
Quaternion to_quaternion(const Matrix3& rotation);

/// Returns the rotation nearest to `matrix` in the Frobenius norm; a turn about z if `dimension`
/// is 2.
Matrix3 nearest_rotation(const Matrix3& matrix, int dimension);

}  // namespace covey
