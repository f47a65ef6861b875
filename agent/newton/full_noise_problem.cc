#include "agent/newton/full_noise_problem.h"

#include "common/geometry/rotation.h"
#include "common/graph/cost_terms.h"

namespace covey {

ChartedError FullNoiseProblem::error_of(const Edge& edge) const {
  const LocalGraph& graph = agent().graph;
  const Pose& to = point()[edge.to];
  ChartedError charted =
      full_error({.relative = edge.relative, .kappa = edge.kappa}, point()[edge.from], to,
                 graph.dimension, graph.model.convention);
  charted.jacobian *= adjoint({to.rotation.transpose()});
  return charted;
}

const Matrix6& FullNoiseProblem::information_of(const Edge& edge) const {
  return agent().graph.information[&edge - agent().graph.edges.data()];
}

CostAndGradient FullNoiseProblem::evaluate() const {
  const LocalGraph& graph = agent().graph;
  Eigen::Matrix<double, 6, Eigen::Dynamic> gradient = Matrix::Zero(6, graph.size());
  double cost = graph.constant_cost;
  for (const Edge& edge : graph.edges) {
    const auto [error, jacobian] = error_of(edge);
    const Twist weighed_error = information_of(edge) * error;
    if (graph.counts(edge)) cost += error.dot(weighed_error);
    const Twist wrench = 2 * jacobian.transpose() * weighed_error;
    const Vector3 lever = point()[edge.to].translation - point()[edge.from].translation;
    gradient.col(edge.to) += wrench;
    gradient.col(edge.from) -= wrench;
    gradient.col(edge.from).tail<3>() -= hat(lever) * wrench.head<3>();
  }
  return {cost, as_vector(gradient)};
}

/// A singular Omega may leave a motion free. A tiny multiple of the isotropic weights keeps it
/// still.
Matrix6 FullNoiseProblem::stiffness(const Edge& edge) const {
  constexpr double kTrace = 1e-9;
  const Matrix6 jacobian = error_of(edge).jacobian;
  return 2 * jacobian.transpose() * information_of(edge) * jacobian +
         kTrace * PoseProblem::stiffness(edge);
}

}  // namespace covey
