#include "agent/init/translations.h"

#include "agent/linear/assemble.h"
#include "agent/relaxation/quadratic.h"

namespace covey {

BlockMatrix translation_laplacian(const AgentContext& agent) {
  return anchored_laplacian(agent, [](const Edge& edge) { return edge.tau; });
}

double TranslationSolver::refine(Lifted& x, std::span<double> sums) {
  const LocalGraph& graph = agent_.graph;
  if (graph.model.rotations_only) {
    if (!sums.empty()) agent_.comm.add_up(sums);
    return 0;
  }
  if (!solver_)
    solver_.emplace(agent_, Slot::kTranslations, 1).set_matrix(translation_laplacian(agent_));
  Product product = multiply(graph, x);
  const Solution excess = solver_->solve(translation_rows(graph, product.qx), sums);
  translation_rows(graph, x) -= excess.x;
  return excess.energy;
}

}  // namespace covey
