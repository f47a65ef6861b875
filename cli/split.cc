#include "cli/split.h"

#include <fmt/core.h>

#include <optional>
#include <string>

#include "cli/steps.h"
#include "deploy/loopback.h"
#include "deploy/quoting.h"
#include "deploy/scene_dataset.h"
#include "deploy/split.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

/// Unless --agents says otherwise, there is a robot for each host that the server does not need.
std::optional<int> team_size(const Request& request) {
  const int servers = request.settings.topology == Topology::kServer ? 1 : 0;
  const int robots = static_cast<int>(request.split.hosts.size()) - servers;
  if (request.agents || robots < 1 || robots > kMostAgents) return request.agents;
  return robots;
}

TeamPlan split_graph(const Request& request, const fs::path& folder) {
  const Dataset dataset = load(request);
  const TeamPlan plan =
      dataset.plan(dataset.robots ? request.agents : team_size(request), request.settings);
  for (const fs::path& file : dataset.files) check_split_spares(file, plan, folder);
  return write_split(format_shares(dataset.graph, plan), plan, request.split, folder);
}

TeamPlan split_scene(const Request& request, const fs::path& folder) {
  const Scene scene = load_scene(request.inputs.front());
  const TeamPlan plan = plan_team(scene, team_size(request), request.settings);
  check_split_spares(request.inputs.front(), plan, folder);
  return write_split(format_shares(scene, plan), plan, request.split, folder);
}

std::string member_command(const TeamPlan& plan, Rank rank, const fs::path& team_file) {
  const std::string team = shell_word(team_file.string());
  const bool exposed = !plan.has_keys() && !is_loopback(plan.address(rank));
  const std::string command =
      rank < plan.agents.size()
          ? fmt::format("covey agent --team {} --name {}", team, plan.agents[rank].name)
          : fmt::format("covey server --team {}", team);
  return fmt::format("  {}{}\n", command, exposed ? " --insecure" : "");
}

std::string advice_for_one_machine(const TeamPlan& plan, const fs::path& folder) {
  std::string advice =
      fmt::format("Start these in any order, then run covey merge {}\n", kDefaultFolder);
  for (Rank rank = 0; rank < plan.members(); ++rank) {
    advice += member_command(plan, rank, folder / kTeamFileName);
  }
  return advice + fmt::format("Or, in containers:\n  cd {} && docker compose up\n",
                              shell_word(folder.string()));
}

std::string advice_for_hosts(const TeamPlan& plan) {
  std::string advice = "Give each machine only its own files, and start these in any order.\n";
  for (Rank rank = 0; rank < plan.members(); ++rank) {
    std::string files(kTeamFileName);
    if (rank < plan.agents.size()) files += ' ' + plan.agents[rank].input.string();
    if (plan.has_keys()) files += ' ' + plan.key_file(rank).string();
    const net::Address& address = plan.address(rank);
    advice += fmt::format("On {}, with port {} open and {}\n{}", address.host, address.port, files,
                          member_command(plan, rank, kTeamFileName));
  }
  return advice +
         fmt::format("Then bring their {} folders together, and run covey merge on them.\n",
                     kDefaultFolder);
}

}  // namespace

Exit split(const Request& request) {
  const fs::path folder = output_folder(request);
  const TeamPlan plan = request.settings.problem == ProblemKind::kBundle
                            ? split_scene(request, folder)
                            : split_graph(request, folder);
  say(request, fmt::format("Wrote {} and each robot's input{}.\n",
                           (folder / kTeamFileName).string(), plan.has_keys() ? " and key" : ""));
  say(request,
      request.split.hosts.empty() ? advice_for_one_machine(plan, folder) : advice_for_hosts(plan));
  return Exit::kSuccess;
}

}  // namespace covey::cli
