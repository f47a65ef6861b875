#pragma once

#include <cstdint>

#include "common/scene/scene.h"

namespace covey {

/// Frames a metre apart on a ring, which look outwards at landmarks 4 to 12 m away. Each landmark
/// is seen from two to eight frames near it, so the scene grows in proportion to its frames.
struct SceneOptions {
  SceneKind kind = SceneKind::kCameras;
  /// At least 2.
  int frames = 60;
  int landmarks_per_frame = 100;
  /// Of the measurements: 1 is half a pixel, or 1 cm and 0.01 rad.
  double noise = 1;
  /// How far the start is from the truth: 1 is 5 cm and 0.01 rad.
  double disturbance = 1;
  std::uint64_t seed = 0;
};

struct GeneratedScene {
  Scene scene;
  Estimate truth;
};

GeneratedScene generate_scene(const SceneOptions& options);

}  // namespace covey
