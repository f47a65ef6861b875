#include "runtime/launch/in_process.h"

#include <future>
#include <utility>
#include <vector>

#include "common/graph/partition.h"
#include "common/net/memory_network.h"
#include "runtime/input/graph_plan.h"
#include "runtime/member/roles.h"

namespace covey {

Result solve_in_process(const PoseGraph& graph, int robots, const SolveOptions& options,
                        Topology topology) {
  return solve_in_process(graph,
                          plan_team(graph, robots, {.topology = topology, .solve = options}));
}

Result solve_in_process(const PoseGraph& graph, const TeamPlan& plan) {
  std::vector<Assignment> jobs;
  for (Share& share : make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size())))
    jobs.emplace_back(plan, plan.agents[share.robot].name).share = std::move(share);
  if (plan.has_server()) jobs.emplace_back(plan, std::nullopt);

  net::MemoryNetwork network(plan.members());
  StopSource stop;
  const auto run = [&](Assignment job) {
    net::Transport& transport = network.transport(job.member_id);
    return run_roles(std::move(job), transport, stop).output;
  };
  std::vector<std::future<MemberOutput>> threads;
  threads.reserve(jobs.size());
  for (Assignment& job : jobs)
    threads.push_back(std::async(std::launch::async, run, std::move(job)));
  std::vector<MemberOutput> members;
  members.reserve(plan.members());
  for (std::future<MemberOutput>& thread : threads) members.push_back(thread.get());
  for (MemberOutput& member : members) {
    throw_if_failed(member.record);
    member.record.traffic = network.transport(member.record.member_id).traffic();
  }
  return merge(graph, members, resolved(plan.settings.solve).model);
}

}  // namespace covey
