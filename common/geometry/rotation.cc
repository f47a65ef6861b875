#include "common/geometry/rotation.h"

#include <Eigen/Geometry>
#include <Eigen/SVD>
#include <cmath>

namespace covey {

Matrix3 exp_rotation(const Vector3& axis_angle) {
  const double angle = axis_angle.norm();
  const Vector3 vector = axis_angle * (angle < 1e-8 ? 0.5 : std::sin(angle / 2) / angle);
  return Eigen::Quaterniond(std::cos(angle / 2), vector.x(), vector.y(), vector.z())
      .toRotationMatrix();
}

Vector3 log_rotation(const Matrix3& rotation) {
  const auto [x, y, z, w] = to_quaternion(rotation);
  const Vector3 vector(x, y, z);
  const double sine = vector.norm();
  return vector * (sine < 1e-8 ? 2 : 2 * std::atan2(sine, w) / sine);
}

double rotation_angle(const Matrix3& rotation) {
  return std::atan2(skew_part(rotation).norm(), rotation.trace() - 1);
}

double heading(const Matrix3& rotation) {
  return std::atan2(rotation(1, 0) - rotation(0, 1), rotation(0, 0) + rotation(1, 1));
}

Matrix3 from_quaternion(const Quaternion& quaternion) {
  return Eigen::Quaterniond(Eigen::Vector4d(quaternion.data()).stableNormalized())
      .toRotationMatrix();
}

Quaternion to_quaternion(const Matrix3& rotation) {
  Eigen::Vector4d unit = Eigen::Quaterniond(rotation).coeffs().normalized();
  if (unit.w() < 0) unit = -unit;
  return {unit.x(), unit.y(), unit.z(), unit.w()};
}

Matrix3 nearest_rotation(const Matrix3& matrix, int dimension) {
  if (dimension == 2) return planar_pose(0, 0, heading(matrix)).rotation;
  const Eigen::JacobiSVD<Matrix3> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Matrix3 left = svd.matrixU();
  if (left.determinant() * svd.matrixV().determinant() < 0) left.col(2) *= -1;
  return left * svd.matrixV().transpose();
}

}  // namespace covey
