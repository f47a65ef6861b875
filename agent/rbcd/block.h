#pragma once

// One robot's block of the relaxation: its own poses, with the ghosts held still.

#include "agent/relaxation/lifted.h"
#include "agent/robot.h"
#include "common/linalg/own_block.h"

namespace covey {

class Block {
 public:
  /// Factors the robot's own corner of Q, once. The robot must outlive the object.
  explicit Block(const Robot& robot);

  /// About the inverse Hessian at x times a tangent vector: the tangent part of inv(2 Q) v
  /// (Tian, 2023 thesis, equation 4.26).
  Matrix precondition(const Lifted& x, Matrix v) const;

  /// Moves the own poses of x by one trust-region step, found by truncated conjugate gradients
  /// (algorithm 4.4). It lowers the cost, or is zero. Returns it, with its public rows rounded for
  /// the wire and its ghosts' rows zero.
  Matrix update(Lifted& x) const;

 private:
  const LocalGraph& graph_;
  OwnBlock factor_;
};

}  // namespace covey
