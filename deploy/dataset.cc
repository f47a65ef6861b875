#include "deploy/dataset.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/generate.h"
#include "common/io/g2o.h"
#include "common/io/trajectory_file.h"

namespace covey {
namespace {

Dataset generated_dataset() {
  const MissionOptions options;
  Mission mission = generate_mission(options);
  return {std::move(mission.graph), options.robots, std::move(mission.ground_truth)};
}

}  // namespace

void Dataset::read_reference(const std::filesystem::path& path) {
  if (path.empty()) return;
  reference = read_trajectory(path, graph.dimension);
  const auto in_reference = [&](Key key) { return find_pose(reference, key) != nullptr; };
  if (std::ranges::none_of(keys_of(graph), in_reference)) {
    throw InputError(fmt::format("{}: it has none of the graph's poses", path.string()));
  }
}

std::optional<TrajectoryError> Dataset::error_of(const Trajectory& estimate,
                                                 const CostModel& model) const {
  if (reference.empty()) return std::nullopt;
  TrajectoryError error = trajectory_error(estimate, reference, graph.dimension);
  if (model.rotations_only) error.translation_rmse = std::numeric_limits<double>::quiet_NaN();
  return error;
}

Dataset load_dataset(const std::vector<std::filesystem::path>& inputs,
                     const std::filesystem::path& reference) {
  if (inputs.size() > 1) {
    throw InputError(
        fmt::format("{} inputs were given, but the graph must be in one g2o file", inputs.size()));
  }
  Dataset dataset = inputs.empty() ? generated_dataset() : Dataset{.graph = read_g2o(inputs[0])};
  dataset.read_reference(reference);
  return dataset;
}

Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph) {
  Trajectory estimate = read_trajectory(path, graph.dimension);
  for (const Measurement& edge : graph.measurements) {
    for (const Key key : {edge.from, edge.to}) {
      if (find_pose(estimate, key) != nullptr) continue;
      throw InputError(fmt::format("{}: pose {} of the graph is missing", path.string(), key));
    }
  }
  return estimate;
}

}  // namespace covey
