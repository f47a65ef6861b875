#include "deploy/split.h"

#include <vector>

#include "common/graph/partition.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "deploy/loopback.h"
#include "deploy/team_file.h"

namespace covey {

void write_split(const PoseGraph& graph, TeamPlan plan, const std::filesystem::path& folder) {
  const std::vector<net::Address> addresses = free_loopback_addresses(plan.members());
  for (Rank rank = 0; rank < plan.members(); ++rank) plan.address(rank) = addresses[rank];

  std::filesystem::create_directories(folder);
  StagedFiles files;
  for (const Share& share :
       make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size()))) {
    AgentPlan& agent = plan.agents[share.robot];
    agent.input = agent.name + ".g2o";
    files.add(folder / agent.input, format_g2o(share.graph));
  }
  files.add(folder / kTeamFileName, format_team_file(plan));
  files.commit();
}

}  // namespace covey
