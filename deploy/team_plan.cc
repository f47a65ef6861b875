#include "deploy/team_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <random>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/graph/cycle.h"
#include "common/graph/partition.h"
#include "common/io/g2o.h"
#include "common/scene/shares.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

TeamPlan new_team(int size, const Settings& settings) {
  std::random_device entropy;
  TeamPlan plan{.id = std::uniform_int_distribution<std::uint64_t>()(entropy),
                .settings = settings};
  for (Rank rank = 0; std::cmp_less(rank, size); ++rank) {
    plan.agents.push_back({.name = default_name(rank)});
  }
  return plan;
}

void require_vertex(const PoseGraph& graph, Key key, std::string_view file) {
  if (find_pose(graph.vertices, key) != nullptr) return;
  throw InputError(fmt::format(
      "--init input needs a vertex for every pose, and {} has none for pose {}", file, key));
}

void check_rank(const SolveOptions& options, int dimension, std::string_view file) {
  if (!find_setting("rank")->applies_to(options.method) || options.rank >= dimension) return;
  throw InputError(fmt::format("--rank is {}, but must be at least {}, the dimension of {}",
                               options.rank, dimension, file));
}

}  // namespace

std::vector<net::Address> TeamPlan::addresses() const {
  std::vector<net::Address> all(members());
  for (Rank rank = 0; rank < members(); ++rank) all[rank] = address(rank);
  return all;
}

std::vector<std::string> TeamPlan::public_keys() const {
  std::vector<std::string> all(has_keys() ? members() : 0);
  for (Rank rank = 0; rank < all.size(); ++rank) all[rank] = public_key(rank);
  return all;
}

Rank TeamPlan::agent_rank(std::string_view name) const {
  const auto found = std::ranges::find(agents, name, &AgentPlan::name);
  if (found == agents.end()) {
    throw InputError(fmt::format("--name is '{}', but must be one of the team's agents: {}", name,
                                 fmt::join(roster().agents, ", ")));
  }
  return static_cast<Rank>(found - agents.begin());
}

Rank TeamPlan::server_rank() const {
  if (!has_server()) {
    throw InputError("this team has the peer topology, and needs no server; start only its agents");
  }
  return static_cast<Rank>(agents.size());
}

std::optional<Rank> TeamPlan::hub() const {
  if (!has_server() && !adjusts_a_scene() && !needs_hub(resolved(settings.solve)))
    return std::nullopt;
  return roster().hub();
}

Roster TeamPlan::roster() const {
  Roster roster{.has_server = has_server()};
  for (const AgentPlan& agent : agents) roster.agents.push_back(agent.name);
  return roster;
}

std::vector<std::string> TeamPlan::member_names() const {
  std::vector<std::string> names = roster().agents;
  if (has_server()) names.emplace_back(kServerName);
  return names;
}

TeamIdentity TeamPlan::identity() const {
  const Roster team = roster();
  return {.id = fmt::format("{:016x}", id),
          .agents = team.agents,
          .has_server = team.has_server,
          .hub = hub(),
          .settings = list_settings(settings)};
}

std::string default_name(Rank rank) { return fmt::format("robot{}", rank); }

TeamPlan plan_team(const PoseGraph& graph, std::optional<int> agents, const Settings& settings) {
  check_settings(settings);
  check_rank(settings.solve, graph.dimension, "the input");
  if (settings.solve.method == Method::kCycle) require_one_cycle(graph);
  if (settings.solve.init == Init::kInput) {
    for (const Key key : keys_of(graph)) require_vertex(graph, key, "the input");
  }
  const int size = agents ? *agents : default_team_size(graph);
  const auto cut = settings.partition == Partition::kMetis ? cut_by_metis : cut_into_runs;
  Ownership ownership = cut(graph, size);
  TeamPlan plan = new_team(size, settings);
  plan.ownership = std::move(ownership);
  return plan;
}

TeamPlan plan_team(const Scene& scene, std::optional<int> agents, const Settings& settings) {
  if (settings.larpg.refine_intrinsics && scene.kind != SceneKind::kCameras) {
    throw InputError(
        fmt::format("--refine-intrinsics: a scene of {} has no cameras", kind_name(scene.kind)));
  }
  TeamPlan plan = new_team(agents.value_or(default_team_size(scene)), settings);
  settings.profile.check_names(plan.member_names());
  return plan;
}

std::vector<std::string> format_shares(const PoseGraph& graph, const TeamPlan& plan) {
  std::vector<std::string> texts;
  for (const Share& share :
       make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size()))) {
    texts.push_back(format_g2o(share.graph));
  }
  return texts;
}

std::vector<std::string> format_shares(const Scene& scene, const TeamPlan& plan) {
  std::vector<std::string> texts;
  for (const Scene& share : make_shares(scene, static_cast<int>(plan.agents.size()))) {
    texts.push_back(format_scene(share));
  }
  return texts;
}

Share own_share(PoseGraph input, std::string_view file, const TeamPlan& plan, Rank rank) {
  check_rank(plan.settings.solve, input.dimension, file);
  const std::string& name = plan.agents.at(rank).name;
  const auto foreign = [&](Key key) { return plan.ownership.owner(key) != rank; };
  const std::vector<Key> keys = keys_of(input);
  for (const Key key : keys) {
    if (!plan.ownership.owner(key)) {
      throw InputError(fmt::format("{}: pose {} belongs to no agent of the team", file, key));
    }
  }
  for (const Measurement& edge : input.measurements) {
    if (foreign(edge.from) && foreign(edge.to)) {
      throw InputError(fmt::format("{}: the edge from {} to {} touches none of the poses of {}",
                                   file, edge.from, edge.to, name));
    }
  }
  if (std::ranges::all_of(keys, foreign)) {
    throw InputError(fmt::format("{}: it has none of the poses of {}", file, name));
  }
  for (const Key key : keys) {
    if (plan.settings.solve.init == Init::kInput && !foreign(key)) require_vertex(input, key, file);
  }
  if (plan.settings.solve.method == Method::kCycle) {
    require_two_edges_each(input, [&](Key key) { return !foreign(key); });
  }
  // A robot's file may well list the neighbours' poses that it saw, but they are not its to place.
  std::erase_if(input.vertices, [&](const Vertex& vertex) { return foreign(vertex.key); });
  if (const auto key = std::ranges::find_if(input.fixed, foreign); key != input.fixed.end()) {
    logger().warn(
        "{}: FIX {} is not for {} to say, and counts only if its owner's input has it too", file,
        *key, name);
  }
  std::erase_if(input.fixed, foreign);
  return {.robot = rank, .graph = std::move(input), .ownership = plan.ownership};
}

}  // namespace covey
