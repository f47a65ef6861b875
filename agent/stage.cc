#include "agent/stage.h"

#include <fmt/format.h>

#include <functional>
#include <utility>

#include "agent/certificate/geodesic.h"
#include "agent/init/align_team.h"
#include "agent/init/initialise.h"
#include "agent/init/world.h"
#include "agent/methods.h"
#include "agent/newton/full_noise_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/peer/exchange.h"
#include "agent/relaxation/staircase.h"
#include "common/base/limits.h"

namespace covey {
namespace {

constexpr std::string_view kRefinePhase = "refine";
constexpr double kFractionOfGap = 1e-2;

Outcome refine_with_full_noise(const AgentContext& agent, const SolveOptions& options,
                               Poses& poses) {
  agent.comm.begin_phase(kRefinePhase);
  Lifted x = lift(agent.graph, poses, agent.graph.dimension);
  FullNoiseProblem problem(agent, x);
  TeamSolver solver(agent, Slot::kMethod, agent.graph.twist_coordinates());
  Minimiser minimiser(agent, problem, solver, kFractionOfGap * options.gap);
  for (int round = 0; !minimiser.done(); ++round) {
    if (round == options.max_iterations) {
      throw Stopped(iteration_limit_reason(round));
    }
    minimiser.iterate();
    agent.comm.observer().step();
    poses = flatten(agent.graph, x);
  }
  return {Status::kConverged, "The cost stopped falling; with full noise there is no certificate."};
}

}  // namespace

void Stage::take(const Trajectory& estimate) {
  poses.resize(graph.size());
  for (int pose = 0; pose < graph.own; ++pose) {
    if (pose != graph.world) poses[pose] = pose_at(estimate, graph.keys[pose]);
  }
  for (const Pin& pin : graph.pins) poses[pin.pose] = pin.place;
}

Outcome Stage::optimise(const AgentContext& agent, const SolveOptions& options) {
  TranslationSolver translations(agent);
  Lifted start = initialise(agent, options, translations, poses);
  const std::unique_ptr<LocalSearch> search = make_search(agent, options, translations);

  std::function<void()> instead_of_climbing;
  const MethodTraits& method = traits_of(options.method);
  if (method.is_approximate()) instead_of_climbing = [] {};
  if (options.model.distance == Distance::kGeodesic) {
    instead_of_climbing = [&] {
      // A proof needs both robots to take a shared edge's tangent at the same point.
      if (options.certify == Certify::kCholesky) exchange_poses(agent, poses);
      replace_by_tangent(graph, poses);
    };
  }
  Outcome outcome = climb_staircase(agent, options, *search, translations, std::move(start), poses,
                                    instead_of_climbing);

  if (options.model.noise == Noise::kFull) return refine_with_full_noise(agent, options, poses);
  if (method.is_approximate() && outcome.status == Status::kConverged) {
    outcome.reason = fmt::format("{}{}. With --method newton it would go on to the optimum.",
                                 method.approximate_ending,
                                 options.certify == Certify::kNone || outcome.lower_bound
                                     ? ""
                                     : ", but too far off to prove a bound");
  }
  return outcome;
}

Outcome Stage::optimise_on(const Share& share, double penalty, const AgentContext& agent,
                           SolveOptions options) {
  const bool is_grounded = agent.totals.is_grounded();
  options.model.robust = false;
  Stage next{
      LocalGraph(share, options.model, is_grounded ? Grounding::kInWorld : Grounding::kFree)};
  next.graph.constant_cost += penalty;
  next.take(trajectory());
  agent.comm.begin_phase(phase::kStart);
  AgentContext next_agent = align_team(next.graph, agent.comm, options, next.poses);
  if (is_grounded) release_anchors(next_agent);
  options.init = Init::kInput;
  try {
    Outcome outcome = next.optimise(next_agent, options);
    take(next.trajectory());
    return outcome;
  } catch (const Stopped&) {
    take(next.trajectory());
    throw;
  }
}

}  // namespace covey
