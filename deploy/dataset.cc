#include "deploy/dataset.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/io/team_input.h"
#include "common/io/trajectory_file.h"

namespace covey {
namespace {

Dataset generated_dataset() {
  const MissionOptions options;
  Mission mission = generate_mission(options);
  return {std::move(mission.graph), options.robots, std::move(mission.ground_truth)};
}

void log(const Warnings& warnings) {
  for (const std::string& warning : warnings) logger().warn("{}", warning);
}

Dataset read_dataset(const std::vector<std::filesystem::path>& inputs, const ReadOptions& options) {
  TeamInput input = read_team_input(inputs, options);
  log(input.warnings);
  Dataset dataset{.graph = std::move(input.graph),
                  .names = std::move(input.robots),
                  .ownership = std::move(input.ownership),
                  .files = std::move(input.files)};
  if (!dataset.names.empty()) dataset.robots = static_cast<int>(dataset.names.size());
  return dataset;
}

void warn_unless_chained(const PoseGraph& graph, const CostModel& model) {
  if (!model.robust || model.rotations_only) return;
  const auto trusted = std::ranges::count_if(ceilings(graph, model),
                                             [](double ceiling) { return std::isinf(ceiling); });
  const auto poses = std::ssize(pose_keys(graph));
  if (trusted >= poses / 2) return;
  logger().warn(
      "--robust tells odometry by the order of the ids, and trusts only {} edges among {} poses; "
      "it rejects far better if each robot's ids count up along its path",
      trusted, poses);
}

}  // namespace

TeamPlan Dataset::plan(std::optional<int> agents, const Settings& settings) const {
  if (!agents && robots > kMostAgents) {
    throw InputError(
        fmt::format("the input is a team of {} robots, but the limit is {}; --agents N "
                    "cuts it anew",
                    names.size(), kMostAgents));
  }
  TeamPlan team = plan_team(graph, agents ? agents : robots, settings);
  warn_unless_chained(graph, resolved(settings.solve).model);
  if (team.agents.size() == names.size() && settings.partition != Partition::kMetis) {
    team.ownership = ownership;
    for (Rank rank = 0; rank < names.size(); ++rank) team.agents[rank].name = names[rank];
  } else if (!names.empty()) {
    logger().warn("the input is a team of {} robots, but is cut anew among {} as asked",
                  names.size(), team.agents.size());
  }
  settings.profile.check_names(team.member_names());
  return team;
}

void Dataset::read_reference(const std::filesystem::path& path) {
  if (path.empty()) return;
  Warnings warnings;
  reference = covey::read_reference(path, graph.dimension, pose_keys(graph), warnings);
  log(warnings);
}

std::optional<TrajectoryError> Dataset::error_of(const Trajectory& estimate,
                                                 const CostModel& model) const {
  if (reference.empty()) return std::nullopt;
  TrajectoryError error =
      trajectory_error(without_points(graph, estimate), reference, graph.dimension);
  if (model.rotations_only) error.translation_rmse = std::numeric_limits<double>::quiet_NaN();
  return error;
}

Dataset load_dataset(const std::vector<std::filesystem::path>& inputs,
                     const std::filesystem::path& reference, const ReadOptions& options) {
  Dataset dataset = inputs.empty() ? generated_dataset() : read_dataset(inputs, options);
  dataset.read_reference(reference);
  return dataset;
}

Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph) {
  Trajectory estimate = read_trajectory(path, graph.dimension);
  for (const Measurement& edge : graph.measurements) {
    for (const Key key : {edge.from, edge.to}) {
      if (find_pose(estimate, key) != nullptr || is_point(graph, key)) continue;
      throw InputError(fmt::format("{}: pose {} of the graph is missing", path.string(), key));
    }
  }
  return estimate;
}

}  // namespace covey
