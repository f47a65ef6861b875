#include "deploy/split.h"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/scene_io/files.h"
#include "deploy/loopback.h"
#include "deploy/team_file.h"

namespace covey {
namespace {

std::string share_file(const TeamPlan& plan, const AgentPlan& agent) {
  return agent.name + (plan.adjusts_a_scene() ? kSceneSuffix : ".g2o");
}

void write_shares(const std::vector<std::string>& shares, TeamPlan plan,
                  const std::filesystem::path& folder) {
  const std::vector<net::Address> addresses = free_loopback_addresses(plan.members());
  for (Rank rank = 0; rank < plan.members(); ++rank) plan.address(rank) = addresses[rank];

  std::filesystem::create_directories(folder);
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

void write_split(const PoseGraph& graph, const TeamPlan& plan,
                 const std::filesystem::path& folder) {
  write_shares(format_shares(graph, plan), plan, folder);
}

void write_split(const Scene& scene, const TeamPlan& plan, const std::filesystem::path& folder) {
  write_shares(format_shares(scene, plan), plan, folder);
}

}  // namespace covey
