#pragma once

// A summary is what a robot sends the hub of a matrix A, once it has factored its own corner (the
// rows and columns of its own poses). The summary is the robot's block columns of
//
//   P' S P,
//
// where S is the team's Schur complement on all public poses, and P maps the hub's unknowns to
// those poses. The block of S on the robot's own poses is the complement of its own corner, and the
// blocks that couple two robots are just those of A. For an exact summary P is the identity. For a
// clustered one, each pose follows the rigid motion of its cluster.

#include "agent/context.h"
#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"

namespace covey {

/// The map P from the hub's unknowns (nodes) to one robot's separators (public and ghost poses).
class Basis {
 public:
  /// `modes` stacks one square block for each separator: how the pose moves for each unit motion of
  /// its cluster. It may be empty if no separator is in a cluster.
  Basis(const Reduction& reduction, Index block_size, Matrix modes = {});

  const Reduction& reduction() const { return *reduction_; }

  /// Maps a vector on the robot's public poses to the robot's unknowns at the hub, by the transpose
  /// of the basis.
  Matrix restrict(const Matrix& on_public_poses) const;

  /// Returns P y, which maps a vector on the nodes to the first `separators` separators.
  Matrix extend(const Matrix& on_nodes, int separators) const;

  /// Returns the robot's summary of `matrix`: its columns of P' S P. `corner` is the factor of the
  /// robot's own rows and columns.
  BlockMatrix summarise(const AgentContext& agent, const BlockMatrix& matrix,
                        const Cholesky& corner) const;

 private:
  auto mode(int separator) const { return modes_.middleRows(separator * size_, size_); }
  void add_couplings(const AgentContext& agent, const BlockMatrix& matrix,
                     BlockMatrix& summary) const;

  const Reduction* reduction_;
  Index size_;
  Matrix modes_;
};

}  // namespace covey
