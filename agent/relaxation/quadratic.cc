#include "agent/relaxation/quadratic.h"

#include <utility>

#include "agent/linear/assemble.h"

namespace covey {
namespace {

template <int D>
Product multiply_in(const LocalGraph& graph, const Matrix& x) {
  using Vector = Eigen::Vector<double, D>;
  Product product{Matrix::Zero(x.rows(), x.cols())};
  for (const Edge& edge : graph.edges) {
    const Eigen::Matrix<double, D, D> rotation = edge.relative.rotation.topLeftCorner<D, D>();
    const Vector arm = edge.relative.translation.head<D>();
    const Index from = Index{edge.from} * (D + 1);
    const Index to = Index{edge.to} * (D + 1);
    double cost = 0;
    for (Index k = 0; k < x.cols(); ++k) {
      const Vector y = x.block<D, 1>(from, k);
      const Vector twist = x.block<D, 1>(to, k) - rotation.transpose() * y;
      const double stretch = x(to + D, k) - x(from + D, k) - arm.dot(y);
      const Vector torque = edge.kappa * twist;
      const double force = edge.tau * stretch;
      cost += torque.dot(twist) + force * stretch;
      product.qx.block<D, 1>(to, k) += torque;
      product.qx(to + D, k) += force;
      product.qx.block<D, 1>(from, k) -= rotation * torque + force * arm;
      product.qx(from + D, k) -= force;
    }
    product.touched += cost;
    if (graph.counts(edge)) product.counted += cost;
  }
  product.qx.bottomRows(x.rows() - own_rows(graph)).setZero();
  return product;
}

template <int D>
BlockMatrix cost_matrix_in(const AgentContext& agent, bool turn) {
  using Block = Eigen::Matrix<double, D + 1, D + 1>;
  BlockMatrix matrix = assemble<D + 1>(agent, [&](const Edge& edge) {
    Pose seen = edge.relative;
    if (turn) {
      seen = Pose{agent.agreed_frames[edge.from]} * seen *
             Pose{agent.agreed_frames[edge.to].transpose()};
    }
    // The edge's errors are x_to - T' x_from, with the measurement T as a homogeneous matrix.
    Block measured = Block::Identity();
    measured.template topLeftCorner<D, D>() = seen.rotation.topLeftCorner<D, D>();
    measured.template topRightCorner<D, 1>() = seen.translation.head<D>();
    Block weight = edge.kappa * Block::Identity();
    weight(D, D) = edge.tau;
    const Block coupling = weight * measured.transpose();
    return EdgeBlocks<D + 1>{measured * coupling, weight, -coupling};
  });
  hold_anchors(agent, matrix, D);
  fill_unmeasured(agent, matrix);
  return matrix;
}

template <typename FrameOf>
Matrix turn_rows(const LocalGraph& graph, Matrix v, FrameOf frame_of) {
  const Index d = graph.dimension;
  for (int pose = 0; pose < graph.size(); ++pose) {
    const Matrix3 frame = frame_of(pose);
    for (Index k = 0; k < v.cols(); ++k) {
      Vector3 part = Vector3::Zero();
      part.head(d) = v.col(k).segment(pose * (d + 1), d);
      part = frame * part;
      v.col(k).segment(pose * (d + 1), d) = part.head(d);
    }
  }
  return v;
}

}  // namespace

Product multiply(const LocalGraph& graph, const Matrix& x) {
  return (graph.dimension == 2 ? multiply_in<2> : multiply_in<3>)(graph, x);
}

Linearisation::Linearisation(const LocalGraph& graph, const Lifted& x) {
  Product product = multiply(graph, x);
  counted = product.counted + graph.constant_cost;
  touched = product.touched;
  lambda = symmetric_products(graph, product.qx, x);
  gradient = std::move(product.qx);
  subtract_product(graph, lambda, x, gradient);
  gradient *= 2;
  clear_pins(graph, pose_rows(graph), gradient);
}

Matrix multiply_dual(const LocalGraph& graph, const BlockDiagonal& lambda, const Matrix& v) {
  Matrix product = multiply(graph, v).qx;
  subtract_product(graph, lambda, v, product);
  clear_pins(graph, pose_rows(graph), product);
  return product;
}

BlockMatrix cost_matrix(const AgentContext& agent) {
  return (agent.graph.dimension == 2 ? cost_matrix_in<2> : cost_matrix_in<3>)(agent, false);
}

BlockMatrix turned_cost_matrix(const AgentContext& agent) {
  return (agent.graph.dimension == 2 ? cost_matrix_in<2> : cost_matrix_in<3>)(agent, true);
}

BlockMatrix turned_dual_matrix(const AgentContext& agent, const BlockDiagonal& lambda, double eta) {
  const Index d = agent.graph.dimension;
  BlockMatrix matrix = turned_cost_matrix(agent);
  for (int pose = 0; pose < agent.graph.own; ++pose) {
    const Matrix3& frame = agent.agreed_frames[pose];
    const Matrix3 shift = eta * Matrix3::Identity() - frame * lambda[pose] * frame.transpose();
    matrix.block(0, pose).topLeftCorner(d, d) += shift.topLeftCorner(d, d);
  }
  return matrix;
}

double preconditioner_shift(const AgentContext& agent, double cost) {
  constexpr double kShare = 0.05;
  return kShare * cost / (agent.graph.dimension * agent.totals.poses);
}

BlockMatrix shifted_cost_matrix(const AgentContext& agent, double shift) {
  const LocalGraph& graph = agent.graph;
  BlockMatrix matrix = turned_cost_matrix(agent);
  for (int pose = 0; pose < graph.own; ++pose) {
    matrix.block(0, pose).diagonal().head(graph.dimension).array() += shift;
  }
  return matrix;
}

Matrix turned(const AgentContext& agent, Matrix v) {
  return turn_rows(agent.graph, std::move(v), [&](int pose) { return agent.agreed_frames[pose]; });
}

Matrix turned_back(const AgentContext& agent, Matrix v) {
  return turn_rows(agent.graph, std::move(v),
                   [&](int pose) { return agent.agreed_frames[pose].transpose(); });
}

}  // namespace covey
