#include "agent/newton/pose_problem.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/linear/assemble.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// Where a planar twist's coordinates are in a spatial one.
constexpr std::array<int, 3> kPlanar{0, 1, 5};

template <int Size>
using TwistBlock = Eigen::Matrix<double, Size, Size>;

/// Returns the matrix that carries a twist to a point that lies `arm` further on.
template <int Size>
TwistBlock<Size> carry(const Vector3& arm) {
  TwistBlock<Size> matrix = TwistBlock<Size>::Identity();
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

Matrix6 PoseProblem::stiffness(const Edge& edge) const {
  Twist diagonal = Twist::Constant(4 * edge.kappa);
  diagonal.head<3>().setConstant(2 * edge.tau);
  return diagonal.asDiagonal();
}

template <int Size>
void PoseProblem::precondition_in(TeamSolver& solver) const {
  const AgentContext& agent = this->agent();
  BlockMatrix matrix = assemble<Size>(agent, [&](const Edge& edge) {
    TwistBlock<Size> spring;
    if constexpr (Size == 6) {
      spring = stiffness(edge);
    } else {
      spring = stiffness(edge)(kPlanar, kPlanar);
    }
    const TwistBlock<Size> across = carry<Size>(arm(edge));
    const TwistBlock<Size> coupling = spring * across;
    return EdgeBlocks<Size>{across.transpose() * coupling, spring, -coupling};
  });
  hold_anchors(agent, matrix);
  fill_unmeasured(agent, matrix);
  // Poses that are tied to the rest by only one or two points can turn about them at no cost.
  if (std::ranges::any_of(agent.graph.edges, [](const Edge& edge) { return edge.kappa == 0; })) {
    matrix.raise_diagonal(1e-12);
  }

  // A cluster's unknown is its twist at the map's centre.
  Matrix modes(Index{agent.graph.separators()} * Size, Size);
  for (Index k = 0; k < agent.graph.separators(); ++k) {
    modes.middleRows<Size>(k * Size) =
        carry<Size>(point()[agent.graph.interior + k].translation - agent.totals.centre);
  }
  solver.set_compact_matrix(std::move(matrix), std::move(modes));
}

CostAndGradient PoseProblem::evaluate() const {
  const LocalGraph& graph = agent().graph;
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
  return {cost, as_vector(gradient)};
}

Matrix PoseProblem::as_vector(const Eigen::Matrix<double, 6, Eigen::Dynamic>& twists) const {
  const LocalGraph& graph = agent().graph;
  Matrix vector = graph.dimension == 2 ? Matrix(twists(kPlanar, Eigen::all).reshaped())
                                       : Matrix(twists.reshaped());
  clear_pins(graph, graph.twist_coordinates(), vector);
  return vector;
}

void PoseProblem::precondition(TeamSolver& solver) const {
  agent().graph.dimension == 2 ? precondition_in<3>(solver) : precondition_in<6>(solver);
}

Twist PoseProblem::twist_of(const Matrix& step, Index pose) const {
  if (agent().graph.dimension == 3) return step.block<6, 1>(6 * pose, 0);
  Twist twist = Twist::Zero();
  twist(kPlanar) = step.block<3, 1>(3 * pose, 0);
  return twist;
}

void PoseProblem::move(const Matrix& step) {
  for (Index k = 0; k < agent().graph.size(); ++k) {
    const Pose screw = exp_twist(twist_of(step, k));
    Pose& pose = point()[k];
    pose.rotation = screw.rotation * pose.rotation;
    pose.translation += screw.translation;
  }
}

Vector3 ProjectedProblem::arm(const Edge& edge) const {
  return point()[edge.from].rotation * edge.relative.translation;
}

Matrix3 ProjectedProblem::turn(const Vector3& step) const { return exp_rotation(step); }

void ProjectedProblem::move(const Matrix& step) {
  const LocalGraph& graph = agent().graph;
  for (int pose = 0; pose < graph.size(); ++pose) {
    const Twist twist = twist_of(step, pose);
    point()[pose].rotation = turn(twist.tail<3>()) * point()[pose].rotation;
    point()[pose].translation += twist.head<3>();
  }
  Lifted x = lift(graph, point(), graph.dimension);
  translations_.refine(x);
  point() = flatten(graph, x);
}

}  // namespace covey
