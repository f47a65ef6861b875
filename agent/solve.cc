#include "agent/solve.h"

#include <algorithm>
#include <exception>

#include "agent/newton/newton.h"
#include "agent/start/meet.h"
#include "agent/start/start.h"

namespace covey {
namespace {

/// The poses from index `first` up to, but without, `last`, under their keys.
Trajectory with_keys(const LocalGraph& graph, const Poses& poses, int first, int last) {
  Trajectory trajectory;
  trajectory.reserve(last - first);
  for (int pose = first; pose < last; ++pose) trajectory.push_back({graph.keys[pose], poses[pose]});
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
  return {outcome, with_keys(graph, poses, 0, graph.own), graph.public_poses(),
          with_keys(graph, poses, graph.own, graph.size())};
}

}  // namespace covey
