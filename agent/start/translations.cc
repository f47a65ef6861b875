#include "agent/start/translations.h"

#include "agent/cost.h"
#include "agent/linear/assemble.h"

namespace covey {

TranslationSolver::TranslationSolver(const Robot& robot)
    : robot_(robot), solver_(robot, Slot::kTranslations, 1) {
  solver_.set_matrix(anchored_laplacian(robot, [](const Edge& edge) { return edge.tau; }));
}

double TranslationSolver::refine(Poses& poses, std::span<double> sums) {
  const LocalGraph& graph = robot_.graph;
  Matrix pull = Matrix::Zero(graph.size(), graph.dimension);
  for (const Edge& edge : graph.edges) {
    const Vector3 force = edge.tau * translation_error(edge, poses);
    pull.row(edge.from) += force.head(graph.dimension);
    pull.row(edge.to) -= force.head(graph.dimension);
  }
  const Solution correction = solver_.solve(pull, sums);
  for (int pose = 0; pose < graph.size(); ++pose) {
    poses[pose].translation.head(graph.dimension) += correction.x.row(pose);
  }
  robot_.radio.observer().step();
  return correction.energy;
}

}  // namespace covey
