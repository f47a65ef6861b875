#include "deploy/in_process.h"

#include <future>
#include <vector>

#include "common/graph/partition.h"
#include "common/net/memory_network.h"
#include "deploy/roles.h"

namespace covey {

Result solve_in_process(const PoseGraph& graph, int robots, const SolveOptions& options,
                        Topology topology) {
  return solve_in_process(graph,
                          plan_team(graph, robots, {.topology = topology, .solve = options}));
}

Result solve_in_process(const PoseGraph& graph, const TeamPlan& plan) {
  const auto robots = static_cast<int>(plan.agents.size());
  const std::vector<Share> shares = make_shares(graph, plan.ownership, robots);
  net::MemoryNetwork network(plan.members());
  StopSource stop;
  const auto play = [&](Rank rank) {
    net::Transport& transport = network.transport(rank);
    return rank < shares.size() ? play_agent(plan, shares[rank], transport, stop)
                                : play_hub(plan, transport, stop);
  };

  std::vector<std::future<MemberOutput>> threads;
  threads.reserve(plan.members());
  for (Rank rank = 0; rank < plan.members(); ++rank) {
    threads.push_back(std::async(std::launch::async, play, rank));
  }
  std::vector<MemberOutput> members;
  members.reserve(plan.members());
  for (std::future<MemberOutput>& thread : threads) members.push_back(thread.get());
  for (MemberOutput& member : members) {
    throw_if_failed(member.record);
    member.record.traffic = network.transport(member.record.rank).traffic();
  }
  return merge(graph, members, resolved(plan.settings.solve).model);
}

}  // namespace covey
