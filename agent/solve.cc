#include "agent/solve.h"

#include <algorithm>
#include <exception>
#include <functional>
#include <memory>
#include <utility>

#include "agent/certificate/geodesic.h"
#include "agent/methods.h"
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

/// `poses` is the team's best estimate even if this throws.
Outcome take_part(const Share& share, LocalGraph& graph, Radio& radio, const SolveOptions& options,
                  Poses& poses) {
  radio.begin_phase(phase::kStart);
  poses = given_poses(share, graph, options.init);
  const Robot robot = meet_team(graph, radio, options, poses);
  TranslationSolver translations(robot);
  Lifted start = make_start(robot, options, translations, poses);
  const std::unique_ptr<LocalSearch> search = make_search(robot, options, translations);
  std::function<void()> instead_of_climbing;
  if (options.method == Method::kTwoStage) instead_of_climbing = [] {};
  if (options.model.distance == Distance::kGeodesic)
    instead_of_climbing = [&] { replace_by_tangent(graph, poses); };
  Outcome outcome = climb_staircase(robot, options, *search, translations, std::move(start), poses,
                                    instead_of_climbing);
  if (options.method == Method::kTwoStage && outcome.status == Status::kConverged) {
    outcome.reason = "Both stages converged; --method newton would go on from here to the optimum.";
  }
  return outcome;
}

}  // namespace

AgentResult solve(Team& team, const Share& share, const SolveOptions& options, Observer& observer) {
  LocalGraph graph(share, resolved(options).model);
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
