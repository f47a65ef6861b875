#include "agent/newton/lifted_problem.h"

#include <utility>

#include "agent/relaxation/quadratic.h"

namespace covey {

LiftedProblem::LiftedProblem(const Robot& robot, TranslationSolver& translations, Lifted& estimate,
                             double cost)
    : robot_(robot),
      translations_(translations),
      estimate_(estimate),
      point_(estimate),
      shift_(preconditioner_shift(robot, cost)) {
  translations_.refine(point_);
}

Evaluation LiftedProblem::evaluate() const {
  Linearisation here(robot_.graph, point_);
  return {here.counted, turned(robot_, std::move(here.gradient))};
}

void LiftedProblem::precondition(TeamSolver& solver) const {
  BlockMatrix matrix = shifted_cost_matrix(robot_, shift_);
  matrix *= 2;
  solver.set_matrix(std::move(matrix));
}

void LiftedProblem::move(const Matrix& step) {
  point_ += turned_back(robot_, step);
  project_to_manifold(robot_.graph, point_, 0, robot_.graph.size());
  translations_.refine(point_);
}

}  // namespace covey
