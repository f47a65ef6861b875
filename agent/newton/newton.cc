#include "agent/newton/newton.h"

#include <limits>

#include "agent/newton/lifted_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"

namespace covey {
namespace {

/// A search of the relaxation that takes longer is cut short: the staircase goes on from there.
constexpr int kMostLiftedRounds = 300;

bool run(Minimiser& minimiser, int most_rounds, IterationCounter& counter, double& cost) {
  for (int round = 0; round < most_rounds && !minimiser.done(); ++round) {
    if (counter.exhausted()) {
      minimiser.check_last_step();
      cost = minimiser.cost();
      return false;
    }
    minimiser.iterate();
    cost = minimiser.cost();
    counter.count(cost, minimiser.gradient_norm());
  }
  return true;
}

}  // namespace

bool Newton::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = robot_.graph;
  if (iterate.x.cols() > graph.dimension) {
    LiftedProblem problem(robot_, translations_, iterate.x, iterate.cost);
    TeamSolver solver(robot_, Slot::kMethod, graph.dimension + 1);
    Minimiser minimiser(robot_, problem, solver, tolerance);
    return run(minimiser, kMostLiftedRounds, counter, iterate.cost);
  }
  PoseProblem problem(robot_, iterate.x);
  TeamSolver solver(robot_, Slot::kMethod, graph.twist_coordinates());
  Minimiser minimiser(robot_, problem, solver, tolerance);
  return run(minimiser, std::numeric_limits<int>::max(), counter, iterate.cost);
}

}  // namespace covey
