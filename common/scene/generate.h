#pragma once

#include <cstdint>

#include "common/scene/scene.h"

namespace covey {

/// Describes a synthetic scene: frames a metre apart on a ring, which look outwards at landmarks 4
/// to 12 m away. Each landmark is seen from two to eight frames near it, so the scene grows in
/// proportion to its frames.
struct SceneOptions {
  SceneKind kind = SceneKind::kCameras;
  /// The number of frames, at least 2.
  int frames = 60;
  int landmarks_per_frame = 100;
  /// Scales the measurement noise: 1 is half a pixel, or 1 cm and 0.01 rad.
  double noise = 1;
  /// Scales the error of the initial estimate: 1 is 5 cm and 0.01 rad.
  double disturbance = 1;
  std::uint64_t seed = 0;
};

struct GeneratedScene {
  Scene scene;
  Estimate truth;
};

/// Returns a synthetic scene, with noisy observations and a disturbed estimate, and its ground
/// truth.
GeneratedScene generate_scene(const SceneOptions& options);

}  // namespace covey
