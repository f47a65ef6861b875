#pragma once

#include "common/geometry/pose.h"
#include "common/graph/cost_model.h"
#include "common/graph/information.h"

// The cost that g2o and GTSAM minimise. With a measurement Z of pose j from pose i, its term is
// e' Omega e for its whole information matrix Omega, and an error e that is a chart of the misfit
//
//   D = inverse(Z) inverse(T_i) T_j.
//
// GTSAM takes its logarithm. g2o takes its translation, and in the plane its heading, or in space
// the vector part of its quaternion, which weighs rotation a quarter as much.

namespace covey {

/// A measurement's error vector and its Jacobian, in the six coordinates of a twist, even in 2D.
struct ChartedError {
  Twist error;
  /// The derivative of `error` by x, as the misfit D moves to D Exp(x).
  Matrix6 jacobian;
};

/// Returns the error vector of the pose `misfit`, as GTSAM or g2o defines it.
ChartedError chart(const Pose& misfit, int dimension, Convention convention);

/// Returns the information matrix in the six coordinates of a twist, padded with zeros in 2D.
Matrix6 information_matrix(const Information& information, int dimension);

}  // namespace covey
