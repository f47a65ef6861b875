#include "agent/newton/newton.h"

#include "agent/init/rotation_problem.h"
#include "agent/newton/lifted_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"

namespace covey {
namespace {

/// A search of the relaxation that takes longer is cut short: the staircase goes on from there.
constexpr int kMaxLiftedRounds = 300;
constexpr int kMaxSetbacks = 2;

}  // namespace

bool Newton::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = agent_.graph;
  const auto run = [&](ManifoldProblem&& problem, int block_size, auto... max_rounds) {
    TeamSolver solver(agent_, Slot::kMethod, block_size);
    return Minimiser(agent_, problem, solver, tolerance).run(counter, iterate.cost, max_rounds...);
  };
  if (iterate.x.cols() > graph.dimension) {
    return run(LiftedProblem(agent_, translations_, iterate.x, iterate.cost), graph.dimension + 1,
               kMaxLiftedRounds);
  }
  if (graph.model.rotations_only) return run(RotationProblem(agent_, iterate.x, sparsifier_), 1);

  PoseProblem problem(agent_, iterate.x);
  TeamSolver solver(agent_, Slot::kMethod, graph.twist_coordinates());
  Minimiser minimiser(agent_, problem, solver, tolerance);
  while (!minimiser.done() && minimiser.setbacks() < kMaxSetbacks) {
    if (!minimiser.run(counter, iterate.cost, 1)) return false;
  }
  return minimiser.done() || minimise_steadily(iterate, tolerance, counter);
}

bool Newton::minimise_steadily(Iterate& iterate, double tolerance, IterationCounter& counter) {
  ProjectedProblem problem(agent_, iterate.x, translations_);
  TeamSolver solver(agent_, Slot::kMethod, agent_.graph.twist_coordinates());
  solver.use_exact_summaries();
  return Minimiser(agent_, problem, solver, tolerance).run(counter, iterate.cost);
}

}  // namespace covey
