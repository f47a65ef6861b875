#include "agent/newton/newton.h"

#include "agent/newton/lifted_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"
#include "agent/start/rotation_problem.h"

namespace covey {
namespace {

/// A search of the relaxation that takes longer is cut short: the staircase goes on from there.
constexpr int kMostLiftedRounds = 300;
constexpr int kMostSetbacks = 2;

}  // namespace

bool Newton::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = robot_.graph;
  const auto run = [&](Problem&& problem, int block_size, auto... most_rounds) {
    TeamSolver solver(robot_, Slot::kMethod, block_size);
    return Minimiser(robot_, problem, solver, tolerance).run(counter, iterate.cost, most_rounds...);
  };
  if (iterate.x.cols() > graph.dimension) {
    return run(LiftedProblem(robot_, translations_, iterate.x, iterate.cost), graph.dimension + 1,
               kMostLiftedRounds);
  }
  if (graph.model.rotations_only) return run(RotationProblem(robot_, iterate.x, sparsifier_), 1);

  PoseProblem problem(robot_, iterate.x);
  TeamSolver solver(robot_, Slot::kMethod, graph.twist_coordinates());
  Minimiser minimiser(robot_, problem, solver, tolerance);
  while (!minimiser.done() && minimiser.setbacks() < kMostSetbacks) {
    if (!minimiser.run(counter, iterate.cost, 1)) return false;
  }
  return minimiser.done() || minimise_steadily(iterate, tolerance, counter);
}

bool Newton::minimise_steadily(Iterate& iterate, double tolerance, IterationCounter& counter) {
  ProjectedProblem problem(robot_, iterate.x, translations_);
  TeamSolver solver(robot_, Slot::kMethod, robot_.graph.twist_coordinates());
  solver.give_up_coarse();
  return Minimiser(robot_, problem, solver, tolerance).run(counter, iterate.cost);
}

}  // namespace covey
