#pragma once

#include <filesystem>
#include <optional>

#include "common/graph/generate.h"
#include "runtime/input/scene_dataset.h"

namespace covey {

/// The paths of the files that `covey generate` has written.
struct MissionFiles {
  std::filesystem::path graph;
  std::filesystem::path ground_truth;
  /// The list of outlier edges, or nullopt if the mission has none.
  std::optional<std::filesystem::path> outliers;
};

/// Writes a generated graph as `path`, say grid.g2o, and beside it grid.truth.g2o and
/// grid.outliers.csv. Throws InputError if `path` cannot be a file.
MissionFiles write_mission(const Mission& mission, const std::filesystem::path& path);

/// Writes a generated scene as `path`, and its true poses beside it. The format is BAL for a scene
/// of cameras, and otherwise Covey's own. Throws InputError if `path` cannot be a file.
MissionFiles write_mission(const SceneDataset& dataset, const std::filesystem::path& path);

}  // namespace covey
