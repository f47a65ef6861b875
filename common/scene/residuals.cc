#include "common/scene/residuals.h"

#include <cmath>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// A point is in the camera's plane if it is this close to it, relative to its distance.
constexpr double kMinDepth = 1e-6;

Vector3 in_frame(const Estimate& at, const Observation& seen) {
  const Pose& frame = at.frames[seen.frame];
  return frame.rotation.transpose() * (at.landmarks[seen.landmark].translation - frame.translation);
}

}  // namespace

void evaluate(const Scene& scene, const Estimate& at, const Observation& seen,
              CameraResidual& out) {
  const Vector3 point = in_frame(at, seen);
  const Projection image = project(at.lenses[scene.frames[seen.frame].lens], point);
  out.value = image.pixel - seen.position.head<2>();
  out.by_frame.leftCols<3>() = -image.by_point;
  out.by_frame.rightCols<3>() = image.by_point * hat(point);
  out.by_landmark = image.by_point * at.frames[seen.frame].rotation.transpose();
  out.by_lens = image.by_lens;
}

void evaluate(const Scene& /*scene*/, const Estimate& at, const Observation& seen,
              ScanResidual& out) {
  const Vector3 point = in_frame(at, seen);
  out.value = point - seen.position;
  out.by_frame << -Matrix3::Identity(), hat(point);
  out.by_landmark = at.frames[seen.frame].rotation.transpose();
  out.by_lens.setZero();
}

void evaluate(const Scene& /*scene*/, const Estimate& at, const Observation& seen,
              ObjectResidual& out) {
  const Pose object = between(at.frames[seen.frame], at.landmarks[seen.landmark]);
  const Matrix3 difference = object.rotation - exp_rotation(seen.turn);
  out.by_frame.setZero();
  out.by_landmark.setZero();
  out.by_lens.setZero();
  out.value.head<3>() = object.translation - seen.position;
  out.by_frame.topRows<3>() << -Matrix3::Identity(), hat(object.translation);
  out.by_landmark.topLeftCorner<3, 3>() = object.rotation;
  for (int column = 0; column < 3; ++column) {
    const int row = 3 + 3 * column;
    out.value.segment<3>(row) = difference.col(column);
    out.by_frame.block<3, 3>(row, 3) = hat(object.rotation.col(column));
    out.by_landmark.block<3, 3>(row, 3) = -object.rotation * hat(Vector3::Unit(column));
  }
}

Loss loss(double square, std::optional<double> huber) {
  if (!huber || square <= *huber * *huber) return {square / 2, 1};
  const double length = std::sqrt(square);
  return {*huber * (length - *huber / 2), *huber / length};
}

std::vector<Observation> usable_observations(const Scene& scene) {
  std::vector<Observation> usable = scene.observations;
  if (scene.kind != SceneKind::kCameras) return usable;
  const Estimate start = estimate_of(scene);
  std::erase_if(usable, [&](const Observation& seen) {
    const Vector3 point = in_frame(start, seen);
    return std::abs(point.z()) <= kMinDepth * point.norm();
  });
  return usable;
}

std::vector<double> residual_lengths(const Scene& scene, const Estimate& at,
                                     const std::vector<Observation>& observations) {
  return with_residual(scene.kind, [&](auto residual) {
    std::vector<double> lengths;
    lengths.reserve(observations.size());
    for (const Observation& seen : observations) {
      evaluate(scene, at, seen, residual);
      lengths.push_back(residual.value.norm());
    }
    return lengths;
  });
}

double cost(const Scene& scene, const Estimate& at, std::optional<double> huber) {
  double sum = 0;
  for (const double length : residual_lengths(scene, at, usable_observations(scene))) {
    sum += loss(length * length, huber).cost;
  }
  return sum;
}

}  // namespace covey
