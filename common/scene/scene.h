#pragma once

// Frames that observe landmarks: the three problems of Tian's thesis (2023), section 7.2. A scene
// holds all that its file did, so that it can be cut into shares, joined and written again.

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/geometry/pose.h"
#include "common/scene/lens.h"

namespace covey {

enum class SceneKind : std::uint8_t {
  kCameras,  ///< Bundle adjustment: points, seen as pixels.
  kScans,    ///< Point cloud registration: points, measured in 3D.
  kObjects,  ///< Shared objects: poses, measured as poses.
};

std::string_view kind_name(SceneKind kind);
std::optional<SceneKind> parse_scene_kind(std::string_view name);

/// A camera, or another sensor, at one instant.
struct Frame {
  std::uint64_t id = 0;
  /// The transform world_from_frame.
  Pose pose;
  /// For a camera, its index in Scene::lenses.
  int lens = 0;
  /// For a camera, its image's name.
  std::string name;
  /// For a camera, its image's keypoints that belong to no landmark.
  std::vector<Vector2> unmatched;
};

struct Landmark {
  std::uint64_t id = 0;
  /// The landmark's pose in the world. Only an object has a rotation; a point's is the identity.
  Pose pose;
  std::array<std::uint8_t, 3> colour{255, 255, 255};
};

/// One frame's measurement of one landmark.
struct Observation {
  /// An index in Scene::frames.
  int frame = 0;
  /// An index in Scene::landmarks.
  int landmark = 0;
  /// The observation's index in its file: among a COLMAP image's keypoints, or else among all
  /// observations.
  std::uint64_t place = 0;
  /// For a camera, the pixel, in x and y. Otherwise the landmark's position in the frame.
  Vector3 position = Vector3::Zero();
  /// An object's rotation in the frame, as axis times angle.
  Vector3 turn = Vector3::Zero();
};

/// A bundle adjustment or registration problem, with its current estimate. Lenses, frames and
/// landmarks are sorted by id.
struct Scene {
  SceneKind kind = SceneKind::kCameras;
  std::vector<Lens> lenses;
  std::vector<Frame> frames;
  std::vector<Landmark> landmarks;
  std::vector<Observation> observations;
};

/// The values of a scene's unknowns, indexed like the scene's own lists.
struct Estimate {
  std::vector<Lens> lenses;
  std::vector<Pose> frames;
  std::vector<Pose> landmarks;
};

Estimate estimate_of(const Scene& scene);
/// Overwrites the scene's lenses and poses with those of `estimate`.
void adopt(const Estimate& estimate, Scene& scene);

/// Returns a copy of `scene` without observations, image names or keypoints.
Scene unknowns_of(const Scene& scene);

/// Returns a copy of `scene` without observations, image names or keypoints, and with the values of
/// `estimate`.
Scene unknowns_of(const Scene& scene, const Estimate& estimate);

/// Returns the index of `id` among lenses, frames or landmarks that are sorted by id, or nullopt.
template <class Item>
std::optional<int> find_id(const std::vector<Item>& items, std::uint64_t id) {
  if (id < items.size() && items[id].id == id) return static_cast<int>(id);
  const auto found = std::ranges::lower_bound(items, id, {}, &Item::id);
  if (found == items.end() || found->id != id) return std::nullopt;
  return static_cast<int>(found - items.begin());
}

}  // namespace covey
