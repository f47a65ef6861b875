#include "agent/linear/summary.h"

#include <utility>

#include "common/linalg/schur.h"

namespace covey {

Basis::Basis(const Reduction& reduction, Index block_size, Matrix modes)
    : reduction_(&reduction), size_(block_size), modes_(std::move(modes)) {}

Matrix Basis::restrict(const Matrix& on_public_poses) const {
  if (!reduction_->is_clustered()) return on_public_poses;
  Matrix on_nodes = Matrix::Zero(reduction_->own_nodes * size_, on_public_poses.cols());
  for (int k = 0; k * size_ < on_public_poses.rows(); ++k) {
    on_nodes.middleRows(reduction_->of_separator[k].node * size_, size_) +=
        mode(k).transpose().lazyProduct(on_public_poses.middleRows(k * size_, size_));
  }
  return on_nodes;
}

Matrix Basis::extend(const Matrix& on_nodes, int separators) const {
  Matrix on_separators(separators * size_, on_nodes.cols());
  for (int k = 0; k < separators; ++k) {
    const auto [node, is_cluster] = reduction_->of_separator[k];
    // Plain loops add in the same order wherever the pose is stored, so its copies stay equal.
    for (Index column = 0; column < on_nodes.cols(); ++column) {
      const double* motion = &on_nodes(node * size_, column);
      for (Index i = 0; i < size_; ++i) {
        double entry = is_cluster ? 0 : motion[i];
        for (Index j = 0; is_cluster && j < size_; ++j)
          entry += modes_(k * size_ + i, j) * motion[j];
        on_separators(k * size_ + i, column) = entry;
      }
    }
  }
  return on_separators;
}

BlockMatrix Basis::summarise(const AgentContext& agent, const BlockMatrix& matrix,
                             const Cholesky& corner) const {
  BlockMatrix summary(reduction_->pattern, static_cast<int>(size_));
  if (reduction_->is_clustered()) {
    const int clusters = reduction_->own_nodes;
    const Matrix basis =
        extend(Matrix::Identity(clusters * size_, clusters * size_), agent.graph.public_poses());
    const Matrix projected = project_schur_complement(corner, agent.ordering, size_, basis);
    for (int j = 0; j < clusters; ++j) {
      for (int i = j; i < clusters; ++i) {
        summary.block(i - j, j) = projected.block(i * size_, j * size_, size_, size_);
      }
    }
  } else {
    add_schur_complement(corner, agent.ordering, summary);
  }
  add_couplings(agent, matrix, summary);
  return summary;
}

void Basis::add_couplings(const AgentContext& agent, const BlockMatrix& matrix,
                          BlockMatrix& summary) const {
  const int interior = agent.graph.interior;
  Matrix coupling(size_, size_);
  for (int pose = interior; pose < agent.graph.own; ++pose) {
    const NodeLabel own = reduction_->of_separator[pose - interior];
    const std::span<const int> rows = agent.pattern.column(pose);
    for (Index depth = 0; depth < std::ssize(rows); ++depth) {
      if (rows[depth] < reduction_->first_uploaded_ghost) continue;
      const NodeLabel ghost = reduction_->of_separator[rows[depth] - interior];
      coupling = matrix.panel(pose).middleRows(depth * size_, size_);
      if (own.is_cluster) coupling = coupling.lazyProduct(mode(pose - interior)).eval();
      if (ghost.is_cluster) {
        coupling = mode(rows[depth] - interior).transpose().lazyProduct(coupling).eval();
      }
      summary.block(summary.pattern().find(ghost.node, own.node), own.node) += coupling;
    }
  }
}

}  // namespace covey
