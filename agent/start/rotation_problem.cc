#include "agent/start/rotation_problem.h"

#include "agent/linear/assemble.h"
#include "common/geometry/rotation.h"

namespace covey {

Evaluation RotationProblem::evaluate() const {
  const LocalGraph& graph = robot().graph;
  const int coordinates = graph.rotation_coordinates();
  Evaluation result{0, Matrix::Zero(graph.size(), coordinates)};
  for (const Edge& edge : graph.edges) {
    const Matrix3& seen = point()[edge.to].rotation;
    const Matrix3 expected = point()[edge.from].rotation * edge.relative.rotation;
    if (graph.counts(edge)) result.cost += edge.kappa * (seen - expected).squaredNorm();
    const Vector3 torque = 2 * edge.kappa * skew_part(seen * expected.transpose());
    result.gradient.row(edge.to) += torque.tail(coordinates);
    result.gradient.row(edge.from) -= torque.tail(coordinates);
  }
  return result;
}

void RotationProblem::precondition(TeamSolver& solver) const {
  solver.set_matrix(anchored_laplacian(robot(), [](const Edge& edge) { return 4 * edge.kappa; }));
}

void RotationProblem::move(const Matrix& step) {
  for (int pose = 0; pose < robot().graph.size(); ++pose) {
    Vector3 turn = Vector3::Zero();
    turn.tail(step.cols()) = step.row(pose);
    point()[pose].rotation = exp_rotation(turn) * point()[pose].rotation;
  }
}

}  // namespace covey
