#include "agent/certificate/dual.h"

#include <limits>

#include "agent/cost.h"
#include "agent/linear/assemble.h"

namespace covey {
namespace {

template <int D>
BlockMatrix build(const Robot& robot, const std::vector<Matrix3>& lambda, double eta) {
  using Block = Eigen::Matrix<double, D + 1, D + 1>;
  const std::vector<Matrix3>& frames = robot.agreed_frames;
  BlockMatrix matrix = assemble<D + 1>(robot, [&](const Edge& edge) {
    // The edge's errors are X_to - X_from T, with the measurement T as a homogeneous matrix.
    const Matrix3 rotation =
        frames[edge.from] * edge.relative.rotation * frames[edge.to].transpose();
    Block measured = Block::Identity();
    measured.template topLeftCorner<D, D>() = rotation.topLeftCorner<D, D>();
    measured.template topRightCorner<D, 1>() =
        (frames[edge.from] * edge.relative.translation).head<D>();
    Block weight = edge.kappa * Block::Identity();
    weight(D, D) = edge.tau;
    const Block coupling = weight * measured.transpose();
    return EdgeBlocks<D + 1>{measured * coupling, weight, -coupling};
  });
  hold_anchors(robot, matrix, D);
  for (int pose = 0; pose < robot.graph.own; ++pose) {
    const Matrix3 shift =
        eta * Matrix3::Identity() - frames[pose] * lambda[pose] * frames[pose].transpose();
    matrix.block<D + 1>(0, pose).template topLeftCorner<D, D>() += shift.topLeftCorner<D, D>();
  }
  return matrix;
}

}  // namespace

std::vector<Matrix3> multipliers(const LocalGraph& graph, const Poses& poses) {
  // X Q from the edges' errors, which are small, and not from Q's entries, which would cancel.
  std::vector<Matrix3> lambda(graph.size(), Matrix3::Zero());
  for (const Edge& edge : graph.edges) {
    const Matrix3 strain = edge.kappa * rotation_error(edge, poses);
    const Vector3 force = edge.tau * translation_error(edge, poses);
    lambda[edge.to] += strain;
    lambda[edge.from] -=
        strain * edge.relative.rotation.transpose() + force * edge.relative.translation.transpose();
  }
  lambda.resize(graph.own);
  for (int pose = 0; pose < graph.own; ++pose) {
    const Matrix3 product = poses[pose].rotation.transpose() * lambda[pose];
    lambda[pose] = (product + product.transpose()) / 2;
    if (graph.dimension == 2) lambda[pose](2, 2) = 0;
  }
  return lambda;
}

BlockMatrix certificate_matrix(const Robot& robot, const std::vector<Matrix3>& lambda, double eta) {
  return (robot.graph.dimension == 2 ? build<2> : build<3>)(robot, lambda, eta);
}

double rounding_allowance(const Robot& robot, const Poses& poses) {
  const auto reach = [&](int pose) {
    return (poses[pose].translation - robot.totals.centre).squaredNorm();
  };
  double diagonal_terms = 0;
  for (const Edge& edge : robot.graph.edges) {
    if (!robot.graph.counts(edge)) continue;
    diagonal_terms +=
        2 * robot.graph.dimension * edge.kappa +
        edge.tau * (edge.relative.translation.squaredNorm() + reach(edge.from) + reach(edge.to));
  }
  return std::numeric_limits<double>::epsilon() * diagonal_terms;
}

}  // namespace covey
