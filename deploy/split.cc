#include "deploy/split.h"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/scene_io/files.h"
#include "deploy/keys.h"
#include "deploy/loopback.h"
#include "deploy/team_file.h"

namespace covey {
namespace {

std::string share_file(const TeamPlan& plan, const AgentPlan& agent) {
  return agent.name + (plan.adjusts_a_scene() ? kSceneSuffix : ".g2o");
}

/// A member whose key is already in the folder keeps it.
void give_keys(TeamPlan& plan, const std::filesystem::path& folder) {
  const std::filesystem::path keys = "keys";
  std::filesystem::create_directories(folder / keys);
  const Roster roster = plan.roster();
  for (Rank rank = 0; rank < plan.members(); ++rank) {
    const std::filesystem::path file = keys / (roster.name(rank) + ".key");
    const std::string secret = std::filesystem::exists(folder / file)
                                   ? read_secret_key(folder / file)
                                   : create_secret_key(folder / file);
    plan.keys(rank) = {public_key_of(secret), file};
  }
}

void write_shares(const std::vector<std::string>& shares, TeamPlan plan,
                  const SplitOptions& options, const std::filesystem::path& folder) {
  const std::vector<net::Address> addresses = free_loopback_addresses(plan.members());
  for (Rank rank = 0; rank < plan.members(); ++rank) plan.address(rank) = addresses[rank];

  std::filesystem::create_directories(folder);
  if (!options.insecure) give_keys(plan, folder);
  StagedFiles files;
  for (Rank rank = 0; rank < shares.size(); ++rank) {
    AgentPlan& agent = plan.agents[rank];
    agent.input = share_file(plan, agent);
    files.add(folder / agent.input, shares[rank]);
  }
  files.add(folder / kTeamFileName, format_team_file(plan));
  files.commit();
}

}  // namespace

void check_split_spares(const std::filesystem::path& source, const TeamPlan& plan,
                        const std::filesystem::path& folder) {
  std::error_code absent;
  for (const AgentPlan& agent : plan.agents) {
    if (!std::filesystem::equivalent(source, folder / share_file(plan, agent), absent)) continue;
    throw InputError(fmt::format("{} would be replaced by the share of {}; choose another --out",
                                 source.string(), agent.name));
  }
}

void write_split(const PoseGraph& graph, const TeamPlan& plan, const SplitOptions& options,
                 const std::filesystem::path& folder) {
  write_shares(format_shares(graph, plan), plan, options, folder);
}

void write_split(const Scene& scene, const TeamPlan& plan, const SplitOptions& options,
                 const std::filesystem::path& folder) {
  write_shares(format_shares(scene, plan), plan, options, folder);
}

}  // namespace covey
