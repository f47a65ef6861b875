#include "agent/init/sweep_translations.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "agent/cost.h"
#include "agent/init/translations.h"
#include "agent/linear/assemble.h"
#include "agent/peer/exchange.h"
#include "agent/peer/flood.h"
#include "agent/peer/gauss_seidel.h"
#include "agent/relaxation/quadratic.h"
#include "common/linalg/own_block.h"

namespace covey {
namespace {

/// Solves for each piece's translations from its private edges alone, with its root held.
void shape_pieces(const AgentContext& agent, Lifted& x) {
  LocalGraph alone = agent.graph;
  for (Edge& edge : alone.edges) edge.tau = alone.is_private(edge) ? edge.tau : 0;
  BlockMatrix matrix = anchored_laplacian(
      agent, [&](const Edge& edge) { return alone.is_private(edge) ? edge.tau : 0; });
  for (const int root : agent.pieces.roots()) {
    double& diagonal = matrix.block(0, root)(0, 0);
    diagonal = diagonal == 0 ? 1 : 2 * diagonal;
  }
  Product product = multiply(alone, x);
  Matrix excess = translation_rows(alone, product.qx);
  OwnBlock(std::move(matrix), alone.own).solve(excess);
  translation_rows(alone, x) -= excess;
  exchange_rows(agent, pose_rows(alone), x);
}

/// Shifts the pieces to fit together along a spanning tree.
void join_pieces(const AgentContext& agent, Lifted& x) {
  const LocalGraph& graph = agent.graph;
  const Pieces& pieces = agent.pieces;
  const Poses poses = flatten(graph, x);
  // For each link, the weighted sum of how far the own piece falls short, then the weights' sum.
  std::vector<Eigen::Vector4d> shortfalls(pieces.links().size(), Eigen::Vector4d::Zero());
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge)) continue;
    Eigen::Vector4d term;
    term << (graph.counts(edge) ? 1 : -1) * translation_error(edge, poses), 1;
    shortfalls[pieces.frame_of(std::max(edge.from, edge.to)) - pieces.roots().size()] +=
        edge.tau * term;
  }
  const auto carry = [&](const Pieces::Link& link, const Matrix& far_shift) -> Matrix {
    const Eigen::Vector4d& sum = shortfalls[&link - pieces.links().data()];
    return far_shift + sum.head(graph.dimension).transpose() / sum.w();
  };
  const std::vector<Matrix> shifts =
      flood(agent, {pieces.roots().size(), Matrix::Zero(1, graph.dimension)}, carry).values;
  for (int pose = 0; pose < graph.size(); ++pose) {
    x.row(pose * pose_rows(graph) + graph.dimension) += shifts[pieces.frame_of(pose)];
  }
}

}  // namespace

void sweep_translations(const AgentContext& agent, Lifted& x) {
  const LocalGraph& graph = agent.graph;
  shape_pieces(agent, x);
  join_pieces(agent, x);
  Product product = multiply(graph, x);
  Matrix excess = Matrix::Zero(graph.size(), x.cols());
  sweep_gauss_seidel(agent, translation_laplacian(agent), translation_rows(graph, product.qx),
                     product.counted, excess);
  translation_rows(graph, x) -= excess;
}

}  // namespace covey
