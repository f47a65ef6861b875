#include "agent/newton/pose_problem.h"

#include <array>
#include <utility>

#include "agent/linear/assemble.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// Where a planar twist's coordinates are in a spatial one.
constexpr std::array<int, 3> kPlanar{0, 1, 5};

template <int Size>
using Block = Eigen::Matrix<double, Size, Size>;

/// Carries a twist to a point that lies `arm` further on.
template <int Size>
Block<Size> carry(const Vector3& arm) {
  Block<Size> matrix = Block<Size>::Identity();
  if constexpr (Size == 6) {
    matrix.template topRightCorner<3, 3>() = -hat(arm);
  } else {
    matrix.template topRightCorner<2, 1>() << -arm.y(), arm.x();
  }
  return matrix;
}

}  // namespace

Vector3 PoseProblem::arm(const Edge& edge) const {
  return point()[edge.to].translation - point()[edge.from].translation;
}

template <int Size>
void PoseProblem::precondition_in(TeamSolver& solver) const {
  const Robot& robot = this->robot();
  BlockMatrix matrix = assemble<Size>(robot, [&](const Edge& edge) {
    Eigen::Vector<double, Size> stiffness = Eigen::Vector<double, Size>::Constant(4 * edge.kappa);
    stiffness.head(robot.graph.dimension).setConstant(2 * edge.tau);
    const Block<Size> across = carry<Size>(arm(edge));
    const Block<Size> coupling = stiffness.asDiagonal() * across;
    return EdgeBlocks<Size>{across.transpose() * coupling, stiffness.asDiagonal(), -coupling};
  });
  hold_anchors(robot, matrix);
  fill_unmeasured(robot, matrix);

  // A cluster's unknown is its twist at the map's centre.
  Matrix modes(Index{robot.graph.separators()} * Size, Size);
  for (Index k = 0; k < robot.graph.separators(); ++k) {
    modes.middleRows<Size>(k * Size) =
        carry<Size>(point()[robot.graph.interior + k].translation - robot.totals.centre);
  }
  solver.set_compact_matrix(std::move(matrix), std::move(modes));
}

Evaluation PoseProblem::evaluate() const {
  const LocalGraph& graph = robot().graph;
  Eigen::Matrix<double, 6, Eigen::Dynamic> gradient = Matrix::Zero(6, graph.size());
  double cost = graph.constant_cost;
  for (const Edge& edge : graph.edges) {
    const Pose& to = point()[edge.to];
    const Pose& from = point()[edge.from];
    const Matrix3 expected = from.rotation * edge.relative.rotation;
    const Vector3 arm = from.rotation * edge.relative.translation;
    const Vector3 error = to.translation - from.translation - arm;
    if (graph.counts(edge)) {
      cost += edge.kappa * (to.rotation - expected).squaredNorm() + edge.tau * error.squaredNorm();
    }
    const Vector3 force = 2 * edge.tau * error;
    const Vector3 torque = 2 * edge.kappa * skew_part(to.rotation * expected.transpose());
    gradient.col(edge.to).head<3>() += force;
    gradient.col(edge.to).tail<3>() += torque;
    gradient.col(edge.from).head<3>() -= force;
    gradient.col(edge.from).tail<3>() -= torque + hat(arm) * force;
  }
  if (graph.dimension == 2) return {cost, gradient(kPlanar, Eigen::all).reshaped()};
  return {cost, gradient.reshaped()};
}

void PoseProblem::precondition(TeamSolver& solver) const {
  robot().graph.dimension == 2 ? precondition_in<3>(solver) : precondition_in<6>(solver);
}

Twist PoseProblem::twist_of(const Matrix& step, Index pose) const {
  if (robot().graph.dimension == 3) return step.block<6, 1>(6 * pose, 0);
  Twist twist = Twist::Zero();
  twist(kPlanar) = step.block<3, 1>(3 * pose, 0);
  return twist;
}

void PoseProblem::move(const Matrix& step) {
  for (Index k = 0; k < robot().graph.size(); ++k) {
    const Pose screw = exp_twist(twist_of(step, k));
    Pose& pose = point()[k];
    pose.rotation = screw.rotation * pose.rotation;
    pose.translation += screw.translation;
  }
}

}  // namespace covey
