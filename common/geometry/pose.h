#pragma once

// Rigid motions. The conventions of the whole project are those of covey/pose.h, and these:
//
//   - The cost of a planar graph is that of the same graph in space, so one type serves 2D and 3D,
//     and solvers simply leave out the coordinates that are zero.
//   - A twist is (v, w), translation first, and acts in the body frame: T <- T Exp(twist).

#include <Eigen/Core>

#include "covey/pose.h"

namespace covey {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Twist = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/// Returns the SE(3) exponential of `twist`: the screw motion that it generates in unit time.
Pose exp_twist(const Twist& twist);

/// Returns the matrix that carries a twist from frame b to frame a: a_from_b Exp(x) =
/// Exp(adjoint(a_from_b) x) a_from_b.
Matrix6 adjoint(const Pose& a_from_b);

}  // namespace covey
