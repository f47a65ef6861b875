#include "agent/solve.h"

#include <exception>
#include <optional>

#include "agent/coarsen.h"
#include "agent/init/align_team.h"
#include "agent/init/initialise.h"
#include "agent/init/warm_start.h"
#include "agent/init/world.h"
#include "agent/methods.h"
#include "agent/robust/reject.h"
#include "agent/robust/solve_inliers.h"
#include "agent/stage.h"
#include "common/graph/cost_terms.h"

namespace covey {
namespace {

/// Aligns the robot with its team, from the previous estimate if that is of use.
AlignedAgent join_team(const Share& share, Communicator& comm, const SolveOptions& options,
                       const std::optional<PreviousEstimate>& previous, Stage& stage) {
  stage.poses = given_poses(share, stage.graph, options.init);
  const bool is_usable = previous && !traits_of(options.method).is_cycle_formula &&
                         (!options.model.robust || previous->rejected);
  if (is_usable) return warm_start(stage.graph, comm, *previous, options, stage.poses);
  return {align_team(stage.graph, comm, options, stage.poses), StartKind::kCold, options};
}

/// Least squares on all measurements. With priors or fixed poses, the team initialises in a frame
/// of its own, and solves in the world's.
Outcome solve_least_squares(const Share& share, const AlignedAgent& aligned, Stage& stage) {
  const AgentContext& agent = aligned.agent;
  if (!agent.totals.is_grounded()) return stage.optimise(agent, aligned.options);
  stage.poses = initial_poses(agent, aligned.options, stage.poses);
  move_into_world(agent, share.graph, stage.poses);
  return stage.optimise_on(share, 0, agent, aligned.options);
}

/// Truncated least squares: finds the outliers, and then solves without them.
Outcome solve_robustly(const Share& share, const AlignedAgent& aligned,
                       const std::optional<PreviousEstimate>& previous, Stage& stage,
                       Classification& classification) {
  const AgentContext& agent = aligned.agent;
  switch (aligned.kind) {
    case StartKind::kCold:
      reject_outliers(stage.graph, agent, aligned.options, stage.poses);
      break;
    case StartKind::kWarm:
      test_new_closures(stage.graph, agent, aligned.options, *previous->rejected, stage.poses);
      break;
    case StartKind::kUnsettled:
      reclassify_closures(stage.graph, agent, aligned.options, stage.poses);
      classification.was_reclassified = true;
      break;
  }
  if (agent.totals.is_grounded()) move_into_world(agent, share.graph, stage.poses);
  return solve_inliers(share, agent, aligned.options, stage);
}

Share rotations_of(const Share& share) {
  const auto is_own = [&](Key key) { return share.ownership.owner(key) == share.robot; };
  return {share.robot, relative_rotations(share.graph, is_own), share.ownership};
}

}  // namespace

AgentResult solve(Team& team, const Share& given, const SolveOptions& options, Observer& observer,
                  const std::optional<PreviousEstimate>& previous) {
  const SolveOptions chosen = resolved(options);
  std::optional<Share> rotations;
  const Share* share =
      chosen.model.rotations_only ? &rotations.emplace(rotations_of(given)) : &given;
  Stage stage{LocalGraph(*share, chosen.model)};
  Communicator comm(team, observer, team.roster().has_server || needs_hub(chosen));
  AgentResult result{.public_poses = stage.graph.public_poses()};
  std::optional<Coarsening> coarsening;
  try {
    comm.begin_phase(phase::kStart);
    if (chosen.coarsen) {
      coarsening = coarsen_together(comm, *share, stage.graph, *chosen.coarsen);
      share = &coarsening->share();
      stage = {LocalGraph(*share, chosen.model)};
    }
    const AlignedAgent aligned = join_team(*share, comm, chosen, previous, stage);
    result.outcome = chosen.model.robust
                         ? solve_robustly(*share, aligned, previous, stage, result.classification)
                         : solve_least_squares(*share, aligned, stage);
    if (coarsening) result.outcome = for_the_full_graph(result.outcome);
  } catch (const std::exception& error) {
    result.outcome = outcome_of(error);
  }
  comm.sign_off(result.outcome, stage.graph.neighbours);

  result.trajectory = stage.trajectory();
  if (previous && previous->rejected)
    result.classification.rejected = rejected_by(stage.graph, stage.poses);
  if (coarsening) {
    result.solved_poses = stage.graph.own;
    result.trajectory = coarsening->expand(result.trajectory);
  }
  return result;
}

}  // namespace covey
