// Prints the mean CPU time, in seconds, of one RBCD block update on a graph cut among five robots.
//
//   block_update GRAPH.g2o
//
// The robots take turns from the two-stage initialisation, at the default rank. Only the block
// updates are timed.

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <deque>
#include <exception>
#include <span>

#include "agent/init/align_team.h"
#include "agent/rbcd/block.h"
#include "common/graph/partition.h"
#include "common/io/g2o.h"
#include "common/linalg/threads.h"
#include "common/net/memory_network.h"
#include "common/report/recorder.h"
#include "runtime/launch/in_process.h"

namespace covey {
namespace {

constexpr int kRobots = 5;
constexpr int kTurns = 10;

struct TimedRobot {
  TimedRobot(const Share& share, Communicator& comm)
      : graph(share),
        agent{.graph = graph, .comm = comm, .pieces = Pieces(graph), .pattern = pattern_of(graph)},
        block(agent) {}

  /// Returns the CPU time of the update.
  std::clock_t take_turn(Trajectory& estimate) const {
    Poses poses;
    for (const Key key : graph.keys) poses.push_back(*find_pose(estimate, key));
    Lifted x = lift(graph, poses, SolveOptions().rank);
    const std::clock_t start = std::clock();
    block.update(x);
    const std::clock_t spent = std::clock() - start;
    poses = flatten(graph, x);
    for (int pose = 0; pose < graph.own; ++pose) {
      std::ranges::lower_bound(estimate, graph.keys[pose], {}, &Vertex::key)->pose = poses[pose];
    }
    return spent;
  }

  LocalGraph graph;
  AgentContext agent;
  Block block;
};

double seconds_per_update(const PoseGraph& graph) {
  Trajectory estimate = solve_in_process(graph, kRobots, {.max_iterations = 0}).solution;

  // A block update sends no messages, but an AgentContext needs a Communicator.
  net::MemoryNetwork network(1);
  const Roster roster{.agents = {"robot"}};
  const StopSource stop;
  Team team(roster, 0, network.transport(0), stop);
  MemberRecord record;
  Recorder recorder(record, network.transport(0), [] { return 0; });
  Communicator comm(team, recorder, false);

  std::deque<TimedRobot> robots;
  for (const Share& share : make_shares(graph, cut_into_runs(graph, kRobots), kRobots)) {
    robots.emplace_back(share, comm);
  }
  std::clock_t spent = 0;
  for (int turn = 0; turn < kTurns; ++turn) {
    for (const TimedRobot& robot : robots) spent += robot.take_turn(estimate);
  }
  return static_cast<double>(spent) / CLOCKS_PER_SEC / (kTurns * kRobots);
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::use_one_blas_thread();
  try {
    const std::span arguments(argv, argc);
    if (arguments.size() != 2) throw covey::InputError("usage: block_update GRAPH.g2o");
    fmt::print("{}\n", covey::seconds_per_update(covey::read_g2o(arguments[1])));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
