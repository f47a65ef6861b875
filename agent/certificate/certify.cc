#include "agent/certificate/certify.h"

#include <algorithm>
#include <array>

#include "agent/certificate/dual.h"
#include "agent/cost.h"
#include "agent/linear/team_solver.h"

namespace covey {
namespace {

/// The absolute gap, in rounding allowances, and its ceiling. The cost is a chi-square, so a
/// difference below the ceiling means nothing to any user.
constexpr double kAllowancesInFloor = 3;
constexpr double kHighestFloor = 1e-4;

/// Of the gap that rounding leaves, the part spent on eta. The rest covers imperfect translations.
constexpr double kShiftShare = 0.6;

}  // namespace

Outcome Certificate::outcome() const {
  Outcome outcome{Status::kConverged, "", lower_bound};
  if (lower_bound) outcome.certified_cost = certified_cost;
  if (certifies()) {
    outcome.status = Status::kCertified;
    outcome.reason =
        misses_relative_gap
            ? "The certificate proves that no solution is better by more than rounding error."
            : "The certificate proves that no solution is better by more than the gap.";
  } else if (lower_bound) {
    outcome.reason = "The cost stopped falling, but rounding error on this graph exceeds the gap.";
  } else {
    outcome.reason =
        "The cost stopped falling, but the certificate fails there: this is a local minimum, or "
        "the "
        "measurements are too noisy or contradictory for a proof.";
  }
  return outcome;
}

Certificate certify(const Robot& robot, TranslationSolver& translations, double gap, Poses& poses) {
  const LocalGraph& graph = robot.graph;
  std::array before{own_cost(graph, poses), rounding_allowance(robot, poses)};
  translations.refine(poses, before);
  const auto [rough_cost, rounding] = before;

  const double floor = std::min(kAllowancesInFloor * rounding, kHighestFloor);
  if (rough_cost <= floor / 2) return {rough_cost, 0.0, floor, true};  // No cost is negative.
  const double shift = std::max(kShiftShare * (gap * rough_cost - rounding), rounding);

  const std::vector<Matrix3> lambda = multipliers(graph, poses);
  std::array after{own_cost(graph, poses), graph.constant_cost};
  for (const Matrix3& block : lambda) after[1] += block.trace();
  TeamSolver solver(robot, Slot::kCertificate, graph.dimension + 1);
  solver.set_matrix(
      certificate_matrix(robot, lambda, shift / (graph.dimension * robot.totals.poses)));
  const bool definite = solver.is_positive_definite(after);
  robot.radio.observer().step();
  const auto [cost, trace] = after;

  if (!definite) return {cost};

  const double bound = std::max(trace - shift - rounding, 0.0);
  return {cost, bound, bound + std::max(gap * bound, floor), cost - bound > gap * bound};
}

}  // namespace covey
