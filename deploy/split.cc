#include "deploy/split.h"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "common/base/errors.h"
#include "common/graph/partition.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "deploy/loopback.h"
#include "deploy/team_file.h"

namespace covey {
namespace {

std::string share_file(const AgentPlan& agent) { return agent.name + ".g2o"; }

}  // namespace

void check_split_spares(const std::filesystem::path& source, const TeamPlan& plan,
                        const std::filesystem::path& folder) {
  std::error_code absent;
  for (const AgentPlan& agent : plan.agents) {
    if (!std::filesystem::equivalent(source, folder / share_file(agent), absent)) continue;
    throw InputError(fmt::format("{} would be replaced by the share of {}; choose another --out",
                                 source.string(), agent.name));
  }
}

void write_split(const PoseGraph& graph, TeamPlan plan, const std::filesystem::path& folder) {
  const std::vector<net::Address> addresses = free_loopback_addresses(plan.members());
  for (Rank rank = 0; rank < plan.members(); ++rank) plan.address(rank) = addresses[rank];

  std::filesystem::create_directories(folder);
  StagedFiles files;
  for (const Share& share :
       make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size()))) {
    AgentPlan& agent = plan.agents[share.robot];
    agent.input = share_file(agent);
    files.add(folder / agent.input, format_g2o(share.graph));
  }
  files.add(folder / kTeamFileName, format_team_file(plan));
  files.commit();
}

}  // namespace covey
