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
  /// world_from_frame.
  Pose pose;
  /// For a camera: its place among the lenses, its image's name, and the keypoints of no landmark.
  int lens = 0;
  std::string name;
  std::vector<Vector2> unmatched;
};

struct Landmark {
  std::uint64_t id = 0;
  /// Only an object has a rotation.
  Pose pose;
  std::array<std::uint8_t, 3> colour{255, 255, 255};
};

struct Observation {
  /// Places in the scene's lists.
  int frame = 0;
  int landmark = 0;
  /// Where it stood in its file: among a COLMAP image's keypoints, or else among all observations.
  std::uint64_t place = 0;
  /// The pixel, in x and y; or where the landmark lies in the frame.
  Vector3 position = Vector3::Zero();
  /// An object's rotation in the frame, as axis times angle.
  Vector3 turn = Vector3::Zero();
};

/// Lenses, frames and landmarks are in order of id.
struct Scene {
  SceneKind kind = SceneKind::kCameras;
  std::vector<Lens> lenses;
  std::vector<Frame> frames;
  std::vector<Landmark> landmarks;
  std::vector<Observation> observations;
};

/// The values of a scene's unknowns, in its order.
struct Estimate {
  std::vector<Lens> lenses;
  std::vector<Pose> frames;
  std::vector<Pose> landmarks;
};

Estimate estimate_of(const Scene& scene);
void adopt(const Estimate& estimate, Scene& scene);

/// The same scene with its lenses, frames and landmarks alone, and no names or keypoints.
Scene unknowns_of(const Scene& scene);

/// The same, with these values.
Scene unknowns_of(const Scene& scene, const Estimate& estimate);

/// The place of this id among lenses, frames or landmarks.
template <class Item>
std::optional<int> find_id(const std::vector<Item>& items, std::uint64_t id) {
  if (id < items.size() && items[id].id == id) return static_cast<int>(id);
  const auto found = std::ranges::lower_bound(items, id, {}, &Item::id);
  if (found == items.end() || found->id != id) return std::nullopt;
  return static_cast<int>(found - items.begin());
}

}  // namespace covey
