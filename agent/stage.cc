#include "agent/stage.h"

#include <fmt/core.h>

#include <functional>
#include <utility>

#include "agent/certificate/geodesic.h"
#include "agent/methods.h"
#include "agent/newton/full_noise_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/relaxation/staircase.h"
#include "agent/start/start.h"
#include "common/base/limits.h"

namespace covey {
namespace {

constexpr std::string_view kRefinePhase = "refine";
constexpr double kShareOfGap = 1e-2;

Outcome refine_with_full_noise(const Robot& robot, const SolveOptions& options, Poses& poses) {
  robot.radio.begin_phase(kRefinePhase);
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  FullNoiseProblem problem(robot, x);
  TeamSolver solver(robot, Slot::kMethod, robot.graph.twist_coordinates());
  Minimiser minimiser(robot, problem, solver, kShareOfGap * options.gap);
  for (int round = 0; !minimiser.done(); ++round) {
    if (round == options.max_iterations) {
      throw Stopped(iteration_limit_reason(round));
    }
    minimiser.iterate();
    robot.radio.observer().step();
    poses = flatten(robot.graph, x);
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

Outcome Stage::optimise(const Robot& robot, const SolveOptions& options) {
  TranslationSolver translations(robot);
  Lifted start = make_start(robot, options, translations, poses);
  const std::unique_ptr<LocalSearch> search = make_search(robot, options, translations);

  std::function<void()> instead_of_climbing;
  if (options.method == Method::kTwoStage) instead_of_climbing = [] {};
  if (options.model.distance == Distance::kGeodesic)
    instead_of_climbing = [&] { replace_by_tangent(graph, poses); };
  Outcome outcome = climb_staircase(robot, options, *search, translations, std::move(start), poses,
                                    instead_of_climbing);

  if (options.model.noise == Noise::kFull) return refine_with_full_noise(robot, options, poses);
  if (options.method == Method::kTwoStage && outcome.status == Status::kConverged) {
    outcome.reason =
        fmt::format("Both stages converged{}. With --method newton it would go on to the optimum.",
                    options.certify == Certify::kNone || outcome.lower_bound
                        ? ""
                        : ", but too far off to prove a bound");
  }
  return outcome;
}

}  // namespace covey
