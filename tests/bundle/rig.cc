#include "tests/bundle/rig.h"

#include <future>
#include <utility>

#include "common/net/memory_network.h"
#include "common/scene/shares.h"

namespace covey {

Roster roster_with_server(std::size_t agents) {
  Roster roster{.has_server = true};
  while (roster.size() < agents) roster.agents.push_back("r" + std::to_string(roster.size()));
  return roster;
}

TeamRun run_team(std::vector<Scene> shares, const LarpgOptions& options) {
  const Roster roster = roster_with_server(shares.size());
  net::MemoryNetwork network(roster.size() + 1);
  const StopSource stop;
  std::vector<CostLog> logs(shares.size());
  std::vector<std::future<void>> agents;
  agents.reserve(shares.size());
  for (MemberId id = 0; id < roster.size(); ++id) {
    agents.push_back(std::async(std::launch::async, [&, id] {
      Team team(roster, id, network.transport(id), stop);
      adopt(adjust(team, shares[id], options, logs[id]).estimate, shares[id]);
    }));
  }
  Team hub(roster, roster.hub(), network.transport(roster.hub()), stop);
  SharedMap map = serve_larpg(hub, options);
  for (std::future<void>& agent : agents) agent.get();

  TeamRun run{.outcome = map.outcome,
              .estimate = estimate_of(join_shares(shares)),
              .shared = std::move(map.landmarks),
              .costs = logs.front().costs,
              .hops = hub.hops()};
  run.shares = std::move(shares);
  for (const net::TrafficRow& row : hub.transport().traffic().rows) {
    run.uploaded += row.received;
    run.downloaded += row.sent;
  }
  return run;
}

TeamRun run_team(const Scene& scene, int agents, const LarpgOptions& options) {
  return run_team(make_shares(scene, agents), options);
}

}  // namespace covey
