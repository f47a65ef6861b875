#pragma once

// The cost of a scene is half the sum of squared residuals, one for each observation z. With the
// frame (R, t), the landmark (Q, y) and p = R'(y - t):
//
//   cameras   project(p) - z                               thesis (7.2)
//   scans     p - z                                        (7.3)
//   objects   p - z, and the 9 entries of R'Q - Exp(turn)  (7.4)
//
// Frames and objects step by twists in their own frame, and points along the world's axes. Under
// the frame's twist (v, w), p changes by -v + p x w, and each column c of R'Q by c x w.

#include <optional>
#include <vector>

#include "common/scene/scene.h"

namespace covey {

/// An observation's residual, and its Jacobians with respect to the steps of its frame, landmark
/// and lens.
template <int Rows, int LandmarkSize>
struct Residual {
  static constexpr int kRows = Rows;
  static constexpr int kLandmarkSize = LandmarkSize;

  Eigen::Matrix<double, Rows, 1> value;
  Eigen::Matrix<double, Rows, 6> by_frame;
  Eigen::Matrix<double, Rows, LandmarkSize> by_landmark;
  Eigen::Matrix<double, Rows, 3> by_lens;
};

using CameraResidual = Residual<2, 3>;
using ScanResidual = Residual<3, 3>;
using ObjectResidual = Residual<12, 6>;

/// Computes the residual of the observation `seen`, and its Jacobians, at the estimate `at`.
void evaluate(const Scene& scene, const Estimate& at, const Observation& seen, CameraResidual& out);
void evaluate(const Scene& scene, const Estimate& at, const Observation& seen, ScanResidual& out);
void evaluate(const Scene& scene, const Estimate& at, const Observation& seen, ObjectResidual& out);

/// Calls `body` with a blank residual of the type that `kind` uses, and returns its result.
template <class Body>
auto with_residual(SceneKind kind, Body body) {
  if (kind == SceneKind::kCameras) return body(CameraResidual{});
  if (kind == SceneKind::kScans) return body(ScanResidual{});
  return body(ObjectResidual{});
}

/// Returns a point landmark moved by `step`, along the world's axes.
inline Pose moved(Pose point, const Vector3& step) {
  point.translation += step;
  return point;
}

/// Returns a frame or an object moved by the twist `step`, in its own frame.
inline Pose moved(const Pose& pose, const Twist& step) { return pose * exp_twist(step); }

/// What a residual adds to the cost, and its weight in iteratively reweighted least squares.
struct Loss {
  double cost;
  double weight;
};

/// Returns the loss of a residual whose squared length is `square`: half of that or, if `huber` is
/// given, Huber's loss, which grows linearly beyond that length.
Loss loss(double square, std::optional<double> huber);

/// Returns the scene's observations, without those of a point at zero depth from its camera, which
/// has no image.
std::vector<Observation> usable_observations(const Scene& scene);

/// Returns the length of each observation's residual at the estimate `at`.
std::vector<double> residual_lengths(const Scene& scene, const Estimate& at,
                                     const std::vector<Observation>& observations);

/// Returns the sum of loss() over usable_observations(), at the estimate `at`.
double cost(const Scene& scene, const Estimate& at, std::optional<double> huber = {});

}  // namespace covey
