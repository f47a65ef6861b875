#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/graph/trajectory_error.h"

namespace covey {

/// A whole graph, and what to compare its solution with.
struct Dataset {
  PoseGraph graph;
  /// How many robots made it, if the input says.
  std::optional<int> robots;
  /// Empty if there is none.
  Trajectory reference;

  /// Does nothing if `path` is empty. Throws InputError unless it has some of the graph's poses.
  void read_reference(const std::filesystem::path& path);

  /// For rotations alone, the error in translation is NaN.
  std::optional<TrajectoryError> error_of(const Trajectory& estimate,
                                          const CostModel& model = {}) const;
};

/// With no inputs, a generated mission with its ground truth as the reference. `reference` may be
/// empty. Throws InputError.
Dataset load_dataset(const std::vector<std::filesystem::path>& inputs,
                     const std::filesystem::path& reference);

/// Throws InputError unless the file has every pose that `graph` measures, in its dimension.
Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph);

}  // namespace covey
