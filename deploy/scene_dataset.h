#pragma once

#include <filesystem>
#include <optional>

#include "common/graph/trajectory_error.h"
#include "common/scene/generate.h"

namespace covey {

/// A whole scene, and the frames' true poses if they are known.
struct SceneDataset {
  Scene scene;
  Trajectory reference;

  /// Does nothing if `path` is empty. Throws InputError unless it has some of the frames.
  void read_reference(const std::filesystem::path& path);

  /// Cameras cannot tell a scene's size, so theirs is first scaled to the reference's.
  std::optional<TrajectoryError> error_of(const Scene& solution) const;
};

/// As read_scene(), with a warning if some observations cannot be used.
Scene load_scene(const std::filesystem::path& path);

SceneDataset generated_dataset(const SceneOptions& options);

}  // namespace covey
