#include "agent/rotations/cycle.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "agent/init/rotation_problem.h"
#include "common/graph/cycle.h"

namespace covey {

bool CycleFormula::minimise(Iterate& iterate, double /*tolerance*/, IterationCounter& counter) {
  if (counter.exhausted()) return false;
  RotationProblem problem(agent_, iterate.x);
  TeamSolver solver(agent_, Slot::kMethod, 1);
  solver.use_double_precision();
  problem.precondition(solver);
  // An anchor without edges is a landmark.
  const auto is_on_a_ring = [&](int pose) {
    return std::ranges::any_of(
        agent_.graph.edges, [&](const Edge& edge) { return edge.from == pose || edge.to == pose; });
  };
  std::array rings{static_cast<double>(std::ranges::count_if(agent_.anchors, is_on_a_ring))};
  const Solution turns = solver.solve(problem.evaluate_in(Distance::kGeodesic).gradient, rings);
  require_one_ring(std::lround(std::clamp(rings[0], 0.0, agent_.totals.poses)));
  problem.move(-turns.x);
  problem.keep();

  const CostAndGradient here = problem.evaluate();
  std::array sums{here.cost, here.gradient.topRows(agent_.graph.own).squaredNorm()};
  agent_.comm.add_up(sums);
  iterate.cost = sums[0];
  counter.count(iterate.cost, std::sqrt(sums[1]));
  return true;
}

}  // namespace covey
