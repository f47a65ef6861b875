#pragma once

// Rigid motions. The conventions of the whole project:
//
//   - A pose maps body coordinates to world coordinates: world = rotation * body + translation.
//     Transforms are named by both frames, so world_from_robot * robot_from_pose reads correctly.
//   - A planar pose is a spatial one that turns about z and has z = 0. The cost is the same either
//     way, so one type serves 2D and 3D, and solvers simply leave out the coordinates that are
//     zero.
//   - A twist is (v, w), translation first, and acts in the body frame: T <- T Exp(twist).

#include <Eigen/Core>

namespace covey {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Twist = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

struct Pose {
  Matrix3 rotation = Matrix3::Identity();
  Vector3 translation = Vector3::Zero();
};

inline Pose operator*(const Pose& a_from_b, const Pose& b_from_c) {
  return {a_from_b.rotation * b_from_c.rotation,
          a_from_b.rotation * b_from_c.translation + a_from_b.translation};
}

/// inverse(world_from_a) * world_from_b, without losing digits far from the origin.
inline Pose between(const Pose& world_from_a, const Pose& world_from_b) {
  return {
      world_from_a.rotation.transpose() * world_from_b.rotation,
      world_from_a.rotation.transpose() * (world_from_b.translation - world_from_a.translation)};
}

inline Pose inverse(const Pose& a_from_b) { return between(a_from_b, Pose{}); }

Pose planar_pose(double x, double y, double heading);

/// The screw motion that a twist generates in unit time.
Pose exp_twist(const Twist& twist);

/// Carries a twist from frame b to frame a: a_from_b Exp(x) = Exp(adjoint(a_from_b) x) a_from_b.
Matrix6 adjoint(const Pose& a_from_b);

}  // namespace covey
