#include "common/scene/scene.h"

#include <cmath>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// In the order of SceneKind.
constexpr std::array<std::string_view, 3> kKindNames{"cameras", "scans", "objects"};

}  // namespace

std::string_view kind_name(SceneKind kind) { return kKindNames[static_cast<std::size_t>(kind)]; }

std::optional<SceneKind> parse_scene_kind(std::string_view name) {
  const auto* found = std::ranges::find(kKindNames, name);
  if (found == kKindNames.end()) return std::nullopt;
  return static_cast<SceneKind>(found - kKindNames.begin());
}

Estimate estimate_of(const Scene& scene) {
  Estimate estimate{.lenses = scene.lenses};
  for (const Frame& frame : scene.frames) estimate.frames.push_back(frame.pose);
  for (const Landmark& landmark : scene.landmarks) estimate.landmarks.push_back(landmark.pose);
  return estimate;
}

void adopt(const Estimate& estimate, Scene& scene) {
  scene.lenses = estimate.lenses;
  for (std::size_t k = 0; k < scene.frames.size(); ++k) scene.frames[k].pose = estimate.frames[k];
  for (std::size_t k = 0; k < scene.landmarks.size(); ++k) {
    scene.landmarks[k].pose = estimate.landmarks[k];
  }
}

Scene unknowns_of(const Scene& scene) {
  Scene unknowns{.kind = scene.kind, .lenses = scene.lenses, .landmarks = scene.landmarks};
  for (const Frame& frame : scene.frames) {
    unknowns.frames.push_back({frame.id, frame.pose, frame.lens});
  }
  return unknowns;
}

Scene unknowns_of(const Scene& scene, const Estimate& estimate) {
  Scene unknowns = unknowns_of(scene);
  adopt(estimate, unknowns);
  return unknowns;
}

}  // namespace covey
