#include "agent/init/rotation_problem.h"

#include <vector>

#include "common/geometry/rotation.h"

namespace covey {

CostAndGradient RotationProblem::evaluate_in(Distance distance) const {
  const LocalGraph& graph = agent().graph;
  const int coordinates = graph.rotation_coordinates();
  CostAndGradient result{graph.model.rotations_only ? graph.constant_cost : 0,
                         Matrix::Zero(graph.size(), coordinates)};
  for (const Edge& edge : graph.edges) {
    const Matrix3& seen = point()[edge.to].rotation;
    const Matrix3 expected = point()[edge.from].rotation * edge.relative.rotation;
    const Matrix3 error = seen * expected.transpose();
    const bool is_chordal = distance == Distance::kChordal;
    // Either form is 2 angle times the axis while the angle is small.
    const Vector3 twist = is_chordal ? skew_part(error) : Vector3(2 * log_rotation(error));
    if (graph.counts(edge)) {
      result.cost +=
          edge.kappa * (is_chordal ? (seen - expected).squaredNorm() : twist.squaredNorm() / 2);
    }
    const Vector3 torque = 2 * edge.kappa * twist;
    result.gradient.row(edge.to) += torque.tail(coordinates);
    result.gradient.row(edge.from) -= torque.tail(coordinates);
  }
  return result;
}

void RotationProblem::precondition(TeamSolver& solver) const {
  std::vector<double> weights;
  for (const Edge& edge : agent().graph.edges) weights.push_back(4 * edge.kappa);
  solver.set_laplacian(weights, sparsifier_);
}

void RotationProblem::move(const Matrix& step) {
  for (int pose = 0; pose < agent().graph.size(); ++pose) {
    Vector3 turn = Vector3::Zero();
    turn.tail(step.cols()) = step.row(pose);
    point()[pose].rotation = exp_rotation(turn) * point()[pose].rotation;
  }
}

}  // namespace covey
