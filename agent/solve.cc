#include "agent/solve.h"

#include <array>
#include <exception>
#include <optional>
#include <utility>

#include "agent/coarse.h"
#include "agent/robust/kept_edges.h"
#include "agent/robust/reject.h"
#include "agent/stage.h"
#include "agent/start/meet.h"
#include "agent/start/start.h"
#include "agent/start/world.h"

namespace covey {
namespace {

constexpr int kMostVerdicts = 8;

/// Meets the team again on `share`, and solves that from the estimate of `first`, which gets the
/// result. `penalty` is added to the cost.
Outcome solve_again(const Share& share, double penalty, const Robot& met, SolveOptions options,
                    Stage& first) {
  const bool is_grounded = met.totals.is_grounded();
  options.model.robust = false;
  Stage stage{
      LocalGraph(share, options.model, is_grounded ? Grounding::kInWorld : Grounding::kFree)};
  stage.graph.constant_cost += penalty;
  stage.take(first.trajectory());
  met.radio.begin_phase(phase::kStart);
  Robot robot = meet_team(stage.graph, met.radio, options, stage.poses);
  if (is_grounded) release_anchors(robot);
  options.init = Init::kInput;
  try {
    Outcome outcome = stage.optimise(robot, options);
    first.take(stage.trajectory());
    return outcome;
  } catch (const Stopped&) {
    first.take(stage.trajectory());
    throw;
  }
}

/// Solves with the edges that the estimate keeps, until the solution keeps the same ones.
Outcome solve_with_kept_edges(const Share& share, const Robot& robot, const SolveOptions& options,
                              Stage& first) {
  KeptEdges kept(share, robot, first);
  for (int attempt = 0; attempt < kMostVerdicts; ++attempt) {
    Outcome outcome = solve_again(kept.share(), kept.penalty(), robot, options, first);
    const KeptEdges before = std::exchange(kept, {share, robot, first});
    std::array changes{kept.has_same_verdicts(before) ? 0.0 : 1.0};
    robot.radio.add_up(changes);
    if (changes[0] > 0) continue;
    if (outcome.lower_bound || outcome.eigenvalue) {
      outcome.reason += " That covers the kept edges only, and not the choice of them.";
    }
    return outcome;
  }
  return {Status::kConverged, "The cost stopped falling, but a few loop closures stayed in doubt."};
}

Outcome take_part(const Share& share, Radio& radio, SolveOptions options,
                  const Resumption* resumption, Stage& stage, bool& was_reviewed) {
  stage.poses = given_poses(share, stage.graph, options.init);
  const bool resumes = resumption != nullptr && options.method != Method::kCycle &&
                       (!options.model.robust || resumption->rejected);
  const auto [robot, is_warm] =
      resumes ? meet_again(stage.graph, radio, *resumption, options, stage.poses)
              : Reunion{meet_team(stage.graph, radio, options, stage.poses)};
  if (!options.model.robust && !robot.totals.is_grounded()) return stage.optimise(robot, options);

  if (!options.model.robust) {
    stage.poses = start_poses(robot, options, stage.poses);
  } else if (!resumes) {
    reject_outliers(stage.graph, robot, options, stage.poses);
  } else if (is_warm) {
    try_newcomers(stage.graph, robot, options, resumption->rejected.value_or(Rejected()),
                  stage.poses);
  } else {
    review_verdicts(stage.graph, robot, options, stage.poses);
    was_reviewed = true;
  }
  if (robot.totals.is_grounded()) move_into_world(robot, share.graph, stage.poses);
  if (options.model.robust) return solve_with_kept_edges(share, robot, options, stage);
  return solve_again(share, 0, robot, options, stage);
}

}  // namespace

AgentResult solve(Team& team, const Share& given, const SolveOptions& options, Observer& observer,
                  const Resumption* resumption) {
  std::optional<Share> rotations;
  if (is_for_rotations(options.method)) {
    const auto is_own = [&](Key key) { return given.ownership.owner(key) == given.robot; };
    rotations = {given.robot, relative_rotations(given.graph, is_own), given.ownership};
  }
  const Share& share = rotations ? *rotations : given;
  Stage stage{LocalGraph(share, resolved(options).model)};
  Radio radio(team, observer, team.roster().has_server || needs_hub(resolved(options)));
  AgentResult result{.public_poses = stage.graph.public_poses()};
  std::optional<Coarsening> coarsening;
  try {
    radio.begin_phase(phase::kStart);
    if (options.coarsen) {
      coarsening = coarsen_together(radio, share, stage.graph, *options.coarsen);
      stage = {LocalGraph(coarsening->share(), stage.graph.model)};
    }
    result.outcome = take_part(coarsening ? coarsening->share() : share, radio, resolved(options),
                               resumption, stage, result.was_reviewed);
    if (coarsening) result.outcome = for_the_full_graph(result.outcome);
  } catch (const std::exception& error) {
    result.outcome = outcome_of(error);
  }
  radio.sign_off(result.outcome, stage.graph.neighbours);
  result.trajectory = stage.trajectory();
  if (resumption != nullptr && resumption->rejected)
    result.rejected = rejected_by(stage.graph, stage.poses);
  if (coarsening) {
    result.solved_poses = stage.graph.own;
    result.trajectory = coarsening->expand(result.trajectory);
  }
  return result;
}

}  // namespace covey
