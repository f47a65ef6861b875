#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/graph/trajectory_error.h"
#include "common/io/read_options.h"
#include "deploy/team_plan.h"

namespace covey {

/// A whole graph, and what to compare its solution with.
struct Dataset {
  PoseGraph graph;
  /// How many robots made it, if the input says.
  std::optional<int> robots;
  /// Empty if there is none.
  Trajectory reference;
  /// If the input is already a team: its robots by rank, and what they own.
  std::vector<std::string> names;
  Ownership ownership;
  /// Those that the graph was read from.
  std::vector<std::filesystem::path> files;

  /// The input's own team, unless `agents` or the settings ask for another cut; see plan_team().
  TeamPlan plan(std::optional<int> agents, const Settings& settings) const;

  /// Does nothing if `path` is empty. Throws InputError unless it has some of the graph's poses.
  void read_reference(const std::filesystem::path& path);

  /// For rotations alone, the error in translation is NaN.
  std::optional<TrajectoryError> error_of(const Trajectory& estimate,
                                          const CostModel& model = {}) const;
};

/// With no inputs, a generated mission with its ground truth as the reference. `reference` may be
/// empty. Logs the readers' warnings. Throws InputError.
Dataset load_dataset(const std::vector<std::filesystem::path>& inputs,
                     const std::filesystem::path& reference, const ReadOptions& options = {});

/// Throws InputError unless the file has every pose that `graph` measures, in its dimension. It may
/// lack points.
Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph);

}  // namespace covey
