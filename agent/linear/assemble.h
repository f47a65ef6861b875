#pragma once

#include "agent/robot.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// One edge's term of a symmetric matrix.
template <int Size>
struct EdgeBlocks {
  using Block = Eigen::Matrix<double, Size, Size>;
  Block from_from;
  Block to_to;
  Block to_from;
};

/// The sum over the robot's edges of `blocks_of(edge)`. Its own columns are complete; the ghosts'
/// diagonal blocks lack the neighbours' edges, and are never used.
template <int Size, typename BlocksOf>
BlockMatrix assemble(const Robot& robot, BlocksOf blocks_of) {
  BlockMatrix matrix(robot.pattern, Size);
  for (const Edge& edge : robot.graph.edges) {
    const EdgeBlocks<Size> blocks = blocks_of(edge);
    matrix.block<Size>(0, edge.from) += blocks.from_from;
    matrix.block<Size>(0, edge.to) += blocks.to_to;
    if (edge.to > edge.from) {
      matrix.block<Size>(robot.pattern.find(edge.to, edge.from), edge.from) += blocks.to_from;
    } else {
      matrix.block<Size>(robot.pattern.find(edge.from, edge.to), edge.to) +=
          blocks.to_from.transpose();
    }
  }
  return matrix;
}

/// Ties the anchors down, from coordinate `first` on, with springs as stiff as their edges.
///
/// Moving a whole component changes no cost, so our matrices are singular. The springs make them
/// definite, and leave the solution of a consistent system as it is, with the anchors at rest.
///
/// Pins get springs so stiff, in all coordinates, that they move by no more than rounding error.
inline void hold_anchors(const Robot& robot, BlockMatrix& matrix, Index first = 0) {
  for (const int anchor : robot.anchors) {
    auto block = matrix.block(0, anchor);
    for (Index k = first; k < matrix.block_size(); ++k) {
      block(k, k) = block(k, k) == 0 ? 1 : 2 * block(k, k);
    }
  }
  constexpr double kRigid = 1e13;
  for (const Pin& pin : robot.graph.pins) {
    auto diagonal = matrix.block(0, pin.pose).diagonal();
    diagonal.array() += kRigid * (diagonal.maxCoeff() > 0 ? diagonal.maxCoeff() : 1);
  }
}

/// A coordinate that nothing measures has no part in the cost, so any weight will do for it.
inline void fill_unmeasured(const Robot& robot, BlockMatrix& matrix) {
  for (int pose = 0; pose < robot.graph.own; ++pose) {
    for (double& entry : matrix.block(0, pose).diagonal()) entry = entry == 0 ? 1 : entry;
  }
}

/// The graph's Laplacian with these edge weights, its anchors held.
template <typename WeightOf>
BlockMatrix anchored_laplacian(const Robot& robot, WeightOf weight_of) {
  BlockMatrix laplacian = assemble<1>(robot, [&](const Edge& edge) {
    const EdgeBlocks<1>::Block weight(weight_of(edge));
    return EdgeBlocks<1>{weight, weight, -weight};
  });
  hold_anchors(robot, laplacian);
  return laplacian;
}

}  // namespace covey
