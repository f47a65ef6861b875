#include "cli/split.h"

#include <fmt/format.h>

#include <memory>
#include <optional>
#include <string>

#include "cli/steps.h"
#include "common/net/loopback.h"
#include "common/os/quoting.h"
#include "runtime/split/split.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

/// Unless --agents says otherwise, there is a robot for each host that the server does not need.
std::optional<int> team_size(const Request& request) {
  const int servers = request.settings.topology == Topology::kServer ? 1 : 0;
  const int robots = static_cast<int>(request.split.hosts.size()) - servers;
  if (request.agents || robots < 1 || robots > kMaxAgents) return request.agents;
  return robots;
}

std::string member_command(const TeamPlan& plan, MemberId id, const fs::path& team_file) {
  const std::string team = shell_word(team_file.string());
  const bool exposed = !plan.has_keys() && !is_loopback(plan.address(id));
  const std::string command =
      id < plan.agents.size()
          ? fmt::format("covey agent --team {} --name {}", team, plan.agents[id].name)
          : fmt::format("covey server --team {}", team);
  return fmt::format("  {}{}\n", command, exposed ? " --insecure" : "");
}

std::string advice_for_one_machine(const TeamPlan& plan, const fs::path& folder) {
  std::string advice =
      fmt::format("Start these in any order, then run covey merge {}\n", kDefaultFolder);
  for (MemberId id = 0; id < plan.members(); ++id) {
    advice += member_command(plan, id, folder / kTeamFileName);
  }
  return advice + fmt::format("Or, in containers:\n  cd {} && docker compose up\n",
                              shell_word(folder.string()));
}

std::string advice_for_hosts(const TeamPlan& plan) {
  std::string advice = "Give each machine only its own files, and start these in any order.\n";
  for (MemberId id = 0; id < plan.members(); ++id) {
    std::string files(kTeamFileName);
    if (id < plan.agents.size()) files += ' ' + plan.agents[id].input.string();
    if (plan.has_keys()) files += ' ' + plan.key_file(id).string();
    const net::Address& address = plan.address(id);
    advice += fmt::format("On {}, with port {} open to TCP and UDP, and {}\n{}", address.host,
                          address.port, files, member_command(plan, id, kTeamFileName));
  }
  return advice +
         fmt::format("Then bring their {} folders together, and run covey merge on them.\n",
                     kDefaultFolder);
}

}  // namespace

Exit split(const Request& request) {
  const fs::path folder = output_folder(request);
  const std::unique_ptr<Dataset> dataset = load(request);
  TeamPlan plan =
      dataset->plan(dataset->robots ? request.agents : team_size(request), request.settings);
  for (const fs::path& file : dataset->files) check_split_keeps_input(file, plan, folder);
  warn_if_loss_is_hidden(plan);
  plan = write_split(dataset->format_shares(plan), plan, request.split, folder);
  say(request, fmt::format("Wrote {} and each robot's input{}.\n",
                           (folder / kTeamFileName).string(), plan.has_keys() ? " and key" : ""));
  say(request,
      request.split.hosts.empty() ? advice_for_one_machine(plan, folder) : advice_for_hosts(plan));
  return Exit::kSuccess;
}

}  // namespace covey::cli
