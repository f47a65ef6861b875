#include "agent/start/translations.h"

#include "agent/linear/assemble.h"
#include "agent/relaxation/quadratic.h"

namespace covey {

BlockMatrix translation_laplacian(const Robot& robot) {
  return anchored_laplacian(robot, [](const Edge& edge) { return edge.tau; });
}

double TranslationSolver::refine(Lifted& x, std::span<double> sums) {
  const LocalGraph& graph = robot_.graph;
  if (graph.model.rotations_only) {
    if (!sums.empty()) robot_.radio.add_up(sums);
    return 0;
  }
  if (!solver_)
    solver_.emplace(robot_, Slot::kTranslations, 1).set_matrix(translation_laplacian(robot_));
  Product product = multiply(graph, x);
  const Solution excess = solver_->solve(translation_rows(graph, product.qx), sums);
  translation_rows(graph, x) -= excess.x;
  return excess.energy;
}

}  // namespace covey
