#include "agent/newton/newton.h"

#include "agent/newton/lifted_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"
#include "agent/start/rotation_problem.h"

namespace covey {
namespace {

/// A search of the relaxation that takes longer is cut short: the staircase goes on from there.
constexpr int kMostLiftedRounds = 300;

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
  return run(PoseProblem(robot_, iterate.x), graph.twist_coordinates());
}

}  // namespace covey
