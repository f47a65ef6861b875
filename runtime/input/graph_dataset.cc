#include "runtime/input/graph_dataset.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/graph/cost_terms.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/graph/subgraph.h"
#include "common/io/g2o.h"
#include "common/io/team_input.h"
#include "common/io/trajectory_file.h"
#include "runtime/input/graph_plan.h"

namespace covey {
namespace {

void log_warnings(const Warnings& warnings) {
  for (const std::string& warning : warnings) log_warning("{}", warning);
}

void warn_unless_chained(const PoseGraph& graph, const CostModel& model) {
  if (!model.robust || model.rotations_only) return;
  const auto trusted = std::ranges::count_if(ceilings(graph, model),
                                             [](double ceiling) { return std::isinf(ceiling); });
  const auto poses = std::ssize(pose_keys(graph));
  if (trusted >= poses / 2) return;
  log_warning(
      "--robust tells odometry by the order of the ids, and trusts only {} edges among {} poses; "
      "it rejects far better if each robot's ids count up along its path",
      trusted, poses);
}

}  // namespace

GraphDataset::GraphDataset(const std::vector<std::filesystem::path>& inputs,
                           const ReadOptions& options) {
  if (inputs.empty()) {
    const MissionOptions defaults;
    Mission mission = generate_mission(defaults);
    graph = std::move(mission.graph);
    robots = defaults.robots;
    reference = std::move(mission.ground_truth);
    return;
  }
  TeamInput input = read_team_input(inputs, options);
  log_warnings(input.warnings);
  graph = std::move(input.graph);
  names_ = std::move(input.robots);
  ownership_ = std::move(input.ownership);
  files = std::move(input.files);
  if (!names_.empty()) robots = static_cast<int>(names_.size());
}

TeamPlan GraphDataset::plan(std::optional<int> agents, const Settings& settings) const {
  if (!agents && robots > kMaxAgents) {
    throw InputError(
        fmt::format("the input is a team of {} robots, but the limit is {}; --agents N "
                    "cuts it anew",
                    names_.size(), kMaxAgents));
  }
  TeamPlan team = plan_team(graph, agents ? agents : robots, settings);
  warn_unless_chained(graph, resolved(settings.solve).model);
  if (team.agents.size() == names_.size() && settings.partition != Partition::kMetis) {
    team.ownership = ownership_;
    for (MemberId id = 0; id < names_.size(); ++id) team.agents[id].name = names_[id];
  } else if (!names_.empty()) {
    log_warning("the input is a team of {} robots, but is cut anew among {} as asked",
                names_.size(), team.agents.size());
  }
  settings.profile.check_names(team.member_names());
  return team;
}

void GraphDataset::read_reference(const std::filesystem::path& path) {
  if (path.empty()) return;
  Warnings warnings;
  reference = covey::read_reference(path, graph.dimension, pose_keys(graph), warnings);
  log_warnings(warnings);
}

std::vector<std::string> GraphDataset::format_shares(const TeamPlan& plan) const {
  std::vector<std::string> texts;
  for (const Share& share :
       make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size()))) {
    texts.push_back(format_g2o(share.graph));
  }
  return texts;
}

void GraphDataset::prepare_output() {
  writer_ = std::async(std::launch::async, [this] { return ResultWriter(graph); });
}

void GraphDataset::restrict_to(const TeamPlan& plan, const std::vector<MemberOutput>& members) {
  if (members.front().record.missing.empty() && !plan.settings.replay) return;
  std::set<Key> keys;
  for (const MemberOutput& member : members) {
    for (const Vertex& vertex : member.trajectory) keys.insert(vertex.key);
  }
  part_ = subgraph(graph, [&](Key key) { return keys.contains(key); });
}

Report& GraphDataset::merge(const std::vector<MemberOutput>& members, const Settings& settings) {
  result_ = covey::merge(solved_graph(), members, resolved(settings.solve).model);
  result_.report.error = error_of(result_.solution, result_.model);
  return result_.report;
}

void GraphDataset::write(const std::filesystem::path& folder) {
  const bool is_prepared = writer_.valid() && !part_;
  (is_prepared ? writer_.get() : ResultWriter(solved_graph())).write(result_, folder);
}

std::optional<TrajectoryError> GraphDataset::error_of(const Trajectory& estimate,
                                                      const CostModel& model) const {
  if (reference.empty()) return std::nullopt;
  TrajectoryError error =
      trajectory_error(without_points(graph, estimate), reference, graph.dimension);
  if (model.rotations_only) error.translation_rmse = std::numeric_limits<double>::quiet_NaN();
  return error;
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
