#include "common/scene/generate.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"
#include "common/scene/residuals.h"

namespace covey {
namespace {

constexpr double kPixelNoise = 0.5;
constexpr double kMetricNoise = 0.01;
constexpr double kShift = 0.05;
constexpr double kTurn = 0.01;
constexpr int kLongestTrack = 8;
/// Fewer frames than this make an arc, so that neighbours still look the same way.
constexpr int kMinRing = 60;

/// Returns the pose at a distance along the ring. As in BAL, it looks along -z; y is up.
Pose on_ring(double distance, int frames) {
  const double radius = std::max(frames, kMinRing) / (2 * std::numbers::pi);
  const Matrix3 rotation = exp_rotation(Vector3::UnitY() * -distance / radius);
  return {rotation, rotation * Vector3(0, 0, -radius)};
}

Twist random_twist(Random& random, double shift, double turn) {
  Twist twist;
  twist.head<3>() = shift * random.normal_vector(3);
  twist.tail<3>() = turn * random.normal_vector(3);
  return twist;
}

void measure(const Scene& scene, double noise, Random& random, Observation& seen) {
  const Frame& frame = scene.frames[seen.frame];
  const Pose exact = between(frame.pose, scene.landmarks[seen.landmark].pose);
  if (scene.kind == SceneKind::kCameras) {
    seen.position = noise * kPixelNoise * random.normal_vector(2);
    seen.position.head<2>() += project(scene.lenses[frame.lens], exact.translation).pixel;
    return;
  }
  const Pose noisy = moved(exact, random_twist(random, noise * kMetricNoise, noise * kMetricNoise));
  seen.position = noisy.translation;
  if (scene.kind == SceneKind::kObjects) seen.turn = log_rotation(noisy.rotation);
}

void add_landmark(const SceneOptions& options, Random& random, Scene& scene) {
  const int frames = options.frames;
  const int track = 2 + static_cast<int>(random.below(std::min(kLongestTrack, frames) - 1));
  const int first = static_cast<int>(random.below(frames < kMinRing ? frames - track + 1 : frames));
  const double depth = random.uniform(4, 12);
  const Pose offset{
      .translation = {random.uniform(-1, 1), depth * random.uniform(-0.4, 0.4), -depth}};

  Landmark landmark{scene.landmarks.size(), on_ring(first + (track - 1) / 2.0, frames) * offset};
  landmark.pose.rotation =
      scene.kind == SceneKind::kObjects ? random.rotation(3) : Matrix3::Identity();
  scene.landmarks.push_back(landmark);
  for (int k = 0; k < track; ++k) {
    Observation seen{(first + k) % frames, static_cast<int>(landmark.id),
                     scene.observations.size()};
    measure(scene, options.noise, random, seen);
    scene.observations.push_back(seen);
  }
}

}  // namespace

GeneratedScene generate_scene(const SceneOptions& options) {
  Random random(options.seed);
  Scene scene{.kind = options.kind};
  for (int k = 0; k < options.frames; ++k) {
    const auto id = static_cast<std::uint64_t>(k);
    Frame frame{id, moved(on_ring(k, options.frames), random_twist(random, 0.2, 0.05))};
    if (scene.kind == SceneKind::kCameras) {
      frame.lens = k;
      scene.lenses.push_back({.id = id, .parameters = {random.uniform(480, 520), -0.02, 0.002}});
    }
    scene.frames.push_back(frame);
  }
  const auto landmarks = static_cast<std::size_t>(options.frames) * options.landmarks_per_frame;
  while (scene.landmarks.size() < landmarks) add_landmark(options, random, scene);

  Estimate truth = estimate_of(scene);
  const double shift = options.disturbance * kShift;
  const double turn = options.disturbance * kTurn;
  for (Frame& frame : scene.frames)
    frame.pose = moved(frame.pose, random_twist(random, shift, turn));
  for (Landmark& landmark : scene.landmarks) {
    landmark.pose = moved(
        landmark.pose, random_twist(random, shift, scene.kind == SceneKind::kObjects ? turn : 0));
  }
  return {std::move(scene), std::move(truth)};
}

}  // namespace covey
