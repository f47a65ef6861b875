#include "deploy/scene_dataset.h"

#include <cmath>
#include <utility>
#include <vector>

#include "common/base/log.h"
#include "common/io/trajectory_file.h"
#include "common/report/scene_result.h"
#include "common/scene/residuals.h"
#include "common/scene_io/files.h"

namespace covey {
namespace {

/// The root of the squared distances from their centre, of the poses that `other` has too.
double spread(const Trajectory& trajectory, const Trajectory& other) {
  std::vector<Vector3> places;
  Vector3 sum = Vector3::Zero();
  for (const auto& [key, pose] : trajectory) {
    if (find_pose(other, key) != nullptr) sum += places.emplace_back(pose.translation);
  }
  double square = 0;
  for (const Vector3& place : places) {
    square += (place - sum / static_cast<double>(places.size())).squaredNorm();
  }
  return std::sqrt(square);
}

}  // namespace

void SceneDataset::read_reference(const std::filesystem::path& path) {
  if (path.empty()) return;
  std::vector<Key> keys;
  keys.reserve(scene.frames.size());
  for (const Frame& frame : scene.frames) keys.push_back(frame.id);
  Warnings warnings;
  reference = covey::read_reference(path, 3, keys, warnings);
  for (const std::string& warning : warnings) logger().warn("{}", warning);
}

std::optional<TrajectoryError> SceneDataset::error_of(const Scene& solution) const {
  if (reference.empty()) return std::nullopt;
  Trajectory estimate = trajectory_of(solution);
  if (const double size = spread(estimate, reference);
      solution.kind == SceneKind::kCameras && size > 0) {
    const double scale = spread(reference, estimate) / size;
    for (Vertex& vertex : estimate) vertex.pose.translation *= scale;
  }
  return trajectory_error(estimate, reference, 3);
}

Scene load_scene(const std::filesystem::path& path) {
  Scene scene = read_scene(path);
  if (const std::size_t unusable = scene.observations.size() - usable_observations(scene).size()) {
    logger().warn(
        "{}: observations of a point in the camera's own plane, where it has no image, are left "
        "out of the cost: {} in all",
        path.string(), unusable);
  }
  return scene;
}

SceneDataset generated_dataset(const SceneOptions& options) {
  auto [scene, truth] = generate_scene(options);
  Scene exact = unknowns_of(scene);
  adopt(truth, exact);
  return {std::move(scene), trajectory_of(exact)};
}

}  // namespace covey
