#include "agent/newton/lifted_problem.h"

#include <utility>

#include "agent/relaxation/quadratic.h"

namespace covey {

LiftedProblem::LiftedProblem(const AgentContext& agent, TranslationSolver& translations,
                             Lifted& estimate, double cost)
    : agent_(agent),
      translations_(translations),
      estimate_(estimate),
      point_(estimate),
      shift_(preconditioner_shift(agent, cost)) {
  translations_.refine(point_);
}

CostAndGradient LiftedProblem::evaluate() const {
  Linearisation here(agent_.graph, point_);
  return {here.counted, turned(agent_, std::move(here.gradient))};
}

void LiftedProblem::precondition(TeamSolver& solver) const {
  BlockMatrix matrix = shifted_cost_matrix(agent_, shift_);
  matrix *= 2;
  solver.set_matrix(std::move(matrix));
}

void LiftedProblem::move(const Matrix& step) {
  point_ += turned_back(agent_, step);
  project_to_manifold(agent_.graph, point_, 0, agent_.graph.size());
  translations_.refine(point_);
}

}  // namespace covey
