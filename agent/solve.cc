#include "agent/solve.h"

#include <algorithm>
#include <exception>
#include <memory>
#include <utility>

#include "agent/asapp/asapp.h"
#include "agent/newton/newton.h"
#include "agent/rbcd/rbcd.h"
#include "agent/relaxation/staircase.h"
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

std::unique_ptr<LocalSearch> make_search(const Robot& robot, const SolveOptions& options,
                                         TranslationSolver& translations) {
  if (options.method == Method::kNewton) return std::make_unique<Newton>(robot, translations);
  if (options.method == Method::kAsapp) return std::make_unique<Asapp>(robot, options);
  return std::make_unique<Rbcd>(robot, options);
}

/// `poses` is the team's best estimate even if this throws.
Outcome take_part(const Share& share, const LocalGraph& graph, Radio& radio,
                  const SolveOptions& options, Poses& poses) {
  radio.begin_phase(phase::kStart);
  poses = given_poses(share, graph, options.init);
  const Robot robot = meet_team(graph, radio, options, poses);
  TranslationSolver translations(robot);
  Lifted start = make_start(robot, options, translations, poses);
  const std::unique_ptr<LocalSearch> search = make_search(robot, options, translations);
  return climb_staircase(robot, options, *search, translations, std::move(start), poses);
}

}  // namespace

AgentResult solve(Team& team, const Share& share, const SolveOptions& options, Observer& observer) {
  const LocalGraph graph(share);
  Radio radio(team, observer, team.roster().has_server || needs_hub(options));
  Poses poses;
  Outcome outcome;
  try {
    outcome = take_part(share, graph, radio, resolved(options), poses);
  } catch (const std::exception& error) {
    outcome = outcome_of(error);
  }
  radio.sign_off(outcome, graph.neighbours);

  poses.resize(graph.size());
  return {outcome, own_trajectory(graph, poses), graph.public_poses()};
}

}  // namespace covey
