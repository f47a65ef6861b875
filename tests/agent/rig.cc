#include "tests/agent/rig.h"

#include <future>
#include <numbers>

#include "agent/init/align_team.h"
#include "common/graph/partition.h"
#include "common/graph/random.h"
#include "common/net/memory_network.h"
#include "server/hub.h"

namespace covey {

Roster roster_of(int robots) {
  Roster roster{.has_server = true};
  for (int id = 0; id < robots; ++id) roster.agents.push_back("r" + std::to_string(id));
  return roster;
}

Trajectory in_each_robot(const PoseGraph& graph, int robots, const Trajectory& estimate,
                         const std::function<void(const AgentContext&, Poses&)>& body,
                         const SolveOptions& options) {
  const Roster roster = roster_of(robots);
  net::MemoryNetwork network(roster.size() + 1);
  const StopSource stop;
  Trajectory result = estimate;
  const auto play = [&](const Share& share) {
    Team team(roster, share.robot, network.transport(share.robot), stop);
    SilentObserver observer;
    Communicator comm(team, observer, true);
    const LocalGraph local(share);
    Poses poses;
    for (const Key key : local.keys) poses.push_back(*find_pose(estimate, key));
    try {
      body(align_team(local, comm, options, poses), poses);
    } catch (const std::exception& error) {
      comm.sign_off(outcome_of(error), local.neighbours);
      throw;
    }
    comm.sign_off({Status::kConverged}, local.neighbours);
    for (int pose = 0; pose < local.own; ++pose) {
      std::ranges::lower_bound(result, local.keys[pose], {}, &Vertex::key)->pose = poses[pose];
    }
  };

  std::vector<std::future<void>> agents;
  for (const Share& share : make_shares(graph, cut_into_runs(graph, robots), robots)) {
    agents.push_back(std::async(std::launch::async, play, share));
  }
  Team hub(roster, roster.hub(), network.transport(roster.hub()), stop);
  serve(hub);
  for (std::future<void>& agent : agents) agent.get();
  return result;
}

Trajectory in_each_robot(const PoseGraph& graph, int robots, const Trajectory& estimate,
                         const std::function<void(const AgentContext&, Lifted&)>& body,
                         const SolveOptions& options) {
  const auto on_poses = [&](const AgentContext& agent, Poses& poses) {
    Lifted x = lift(agent.graph, poses, graph.dimension);
    body(agent, x);
    poses = flatten(agent.graph, x);
  };
  return in_each_robot(graph, robots, estimate, on_poses, options);
}

PoseGraph twisted_ring(Key poses, int dimension) {
  PoseGraph ring{.dimension = dimension};
  for (Key key = 0; key < poses; ++key) {
    ring.measurements.push_back({key, (key + 1) % poses, planar_pose(0, 0, 0.01)});
    const double turns = static_cast<double>(key) / static_cast<double>(poses);
    ring.vertices.push_back({key, planar_pose(0, 0, 2 * std::numbers::pi * turns)});
  }
  return ring;
}

Trajectory perturbed(Trajectory trajectory, int dimension, double size, std::uint64_t seed) {
  Random random(seed);
  for (Vertex& vertex : trajectory) {
    Twist twist;
    twist << random.normal_vector(dimension), random.normal_vector(3);
    if (dimension == 2) twist.segment<2>(3).setZero();
    vertex.pose = vertex.pose * exp_twist(size * twist);
  }
  return trajectory;
}

Mission lattice(int rows, int columns, int dimension) {
  Mission mission{.graph = {.dimension = dimension}};
  Random random(1);
  const auto link = [&](Key from, Key to) {
    const Pose relative = between(mission.ground_truth[from].pose, mission.ground_truth[to].pose);
    mission.graph.measurements.push_back({from, to, relative, 50, 20});
  };
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const Key key = mission.ground_truth.size();
      mission.ground_truth.push_back({key, {random.rotation(dimension), Vector3(row, column, 0)}});
      if (column > 0) link(key - 1, key);
      if (row > 0) link(key, key - columns);
    }
  }
  return mission;
}

}  // namespace covey
