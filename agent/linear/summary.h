#pragma once

// What a robot tells the hub of a matrix A whose own corner it has factored: its block columns of
//
//   P' S P,
//
// where S is the team's Schur complement on all public poses, and P maps the hub's unknowns to
// those poses. The block of S on the robot's own poses is the complement of its own corner, and the
// blocks that couple two robots are just those of A. For an exact summary P is the identity. For a
// coarse one, each pose follows the rigid motion of its cluster.

#include "agent/robot.h"
#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"

namespace covey {

/// P, on one robot's separators.
class Basis {
 public:
  /// `modes` stacks one square block for each separator: how the pose moves for each unit motion of
  /// its cluster. It may be empty if no separator is coarse.
  Basis(const Reduction& reduction, Index block_size, Matrix modes = {});

  const Reduction& reduction() const { return *reduction_; }

  /// P' x, from the robot's public poses to its own nodes.
  Matrix restrict(const Matrix& on_public_poses) const;

  /// P y, from the first nodes to the first `separators` separators.
  Matrix extend(const Matrix& on_nodes, int separators) const;

  /// The robot's columns of P' S P.
  BlockMatrix summarise(const Robot& robot, const BlockMatrix& matrix,
                        const Cholesky& corner) const;

 private:
  auto mode(int separator) const { return modes_.middleRows(separator * size_, size_); }
  void add_couplings(const Robot& robot, const BlockMatrix& matrix, BlockMatrix& summary) const;

  const Reduction* reduction_;
  Index size_;
  Matrix modes_;
};

}  // namespace covey
