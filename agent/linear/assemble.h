#pragma once

#include "agent/context.h"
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

/// Returns the sum over the robot's edges of `blocks_of(edge)`. The own poses' columns are
/// complete; the ghosts' diagonal blocks lack the neighbours' edges, and are never used.
template <int Size, typename BlocksOf>
BlockMatrix assemble(const AgentContext& agent, BlocksOf blocks_of) {
  BlockMatrix matrix(agent.pattern, Size);
  for (const Edge& edge : agent.graph.edges) {
    const EdgeBlocks<Size> blocks = blocks_of(edge);
    matrix.block<Size>(0, edge.from) += blocks.from_from;
    matrix.block<Size>(0, edge.to) += blocks.to_to;
    if (edge.to > edge.from) {
      matrix.block<Size>(agent.pattern.find(edge.to, edge.from), edge.from) += blocks.to_from;
    } else {
      matrix.block<Size>(agent.pattern.find(edge.from, edge.to), edge.to) +=
          blocks.to_from.transpose();
    }
  }
  return matrix;
}

/// Adds springs that hold the anchors (one pose in each connected component) still, from coordinate
/// `first` on. Each spring is as stiff as the anchor's edges.
///
/// Moving a whole component changes no cost, so our matrices are singular. The springs make them
/// definite, and leave the solution of a consistent system as it is, with the anchors at rest.
///
/// Pins get springs so stiff, in all coordinates, that they move by no more than rounding error.
inline void hold_anchors(const AgentContext& agent, BlockMatrix& matrix, Index first = 0) {
  for (const int anchor : agent.anchors) {
    auto block = matrix.block(0, anchor);
    for (Index k = first; k < matrix.block_size(); ++k) {
      block(k, k) = block(k, k) == 0 ? 1 : 2 * block(k, k);
    }
  }
  constexpr double kRigid = 1e13;
  for (const Pin& pin : agent.graph.pins) {
    auto diagonal = matrix.block(0, pin.pose).diagonal();
    diagonal.array() += kRigid * (diagonal.maxCoeff() > 0 ? diagonal.maxCoeff() : 1);
  }
}

/// Sets each zero on the own poses' diagonal to 1. A coordinate that no edge measures has no part
/// in the cost, so any weight will do for it.
inline void fill_unmeasured(const AgentContext& agent, BlockMatrix& matrix) {
  for (int pose = 0; pose < agent.graph.own; ++pose) {
    for (double& entry : matrix.block(0, pose).diagonal()) entry = entry == 0 ? 1 : entry;
  }
}

/// Returns the graph's Laplacian with the weights `weight_of(edge)`, its anchors held.
template <typename WeightOf>
BlockMatrix anchored_laplacian(const AgentContext& agent, WeightOf weight_of) {
  BlockMatrix laplacian = assemble<1>(agent, [&](const Edge& edge) {
    const EdgeBlocks<1>::Block weight(weight_of(edge));
    return EdgeBlocks<1>{weight, weight, -weight};
  });
  hold_anchors(agent, laplacian);
  return laplacian;
}

}  // namespace covey
