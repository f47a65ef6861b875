#include "agent/solve.h"

#include <algorithm>
#include <exception>

#include "agent/newton/newton.h"
#include "agent/start/meet.h"
#include "agent/start/start.h"

namespace covey {
namespace {

Trajectory own_trajectory(const LocalGraph& graph, const Poses& poses) {
  Trajectory trajectory;
  trajectory.reserve(graph.own);
  for (int pose = 0; pose < graph.own; ++pose)
    trajectory.push_back({graph.keys[pose], poses[pose]});
  std::ranges::sort(trajectory, {}, &Vertex::key);
  return trajectory;
}

}  // namespace

AgentResult solve(Team& team, const Share& share, const SolveOptions& options, Observer& observer) {
  const LocalGraph graph(share);
  const std::uint64_t seed = options.seed * team.roster().size() + graph.rank;
  Radio radio(team, observer);
  Poses poses;
  Outcome outcome;
  try {
    radio.begin_phase(phase::kStart);
    poses = first_guess(share, graph, options.init, seed);
    const Robot robot = meet_team(graph, radio, seed, poses);
    outcome = run_newton(robot, options, poses);
  } catch (const std::exception& error) {
    outcome = outcome_of(error);
  }
  radio.sign_off(outcome, graph.neighbours);

  poses.resize(graph.size());
  return {outcome, own_trajectory(graph, poses), graph.public_poses()};
}

}  // namespace covey
