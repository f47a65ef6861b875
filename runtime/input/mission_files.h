#pragma once

#include <filesystem>
#include <optional>

#include "common/graph/generate.h"
#include "runtime/input/scene_dataset.h"

namespace covey {

struct MissionFiles {
  std::filesystem::path graph;
  std::filesystem::path ground_truth;
  /// Only if some edges are false.
  std::optional<std::filesystem::path> outliers;
};

/// Writes the graph as `path`, say grid.g2o, and beside it grid.truth.g2o and grid.outliers.csv.
/// Throws InputError if `path` cannot be a file.
MissionFiles write_mission(const Mission& mission, const std::filesystem::path& path);

/// The same for a generated scene: BAL if it is of cameras, and otherwise Covey's own format.
MissionFiles write_mission(const SceneDataset& dataset, const std::filesystem::path& path);

}  // namespace covey
