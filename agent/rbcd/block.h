#pragma once

// One robot's block of the relaxation: its own poses, with the ghosts held still.

#include "agent/context.h"
#include "agent/relaxation/lifted.h"
#include "common/linalg/own_block.h"

namespace covey {

/// The subproblem that one robot solves in RBCD and ASAPP.
class Block {
 public:
  /// Factors the own poses' rows and columns of the cost matrix Q, once. `agent` must outlive the
  /// object.
  explicit Block(const AgentContext& agent);

  /// Returns roughly the inverse Hessian at x times the tangent vector v: the tangent part of inv(2
  /// Q) v (Tian, 2023 thesis, equation 4.26).
  Matrix precondition(const Lifted& x, Matrix v) const;

  /// Moves the own poses of x by one trust-region step, found by truncated conjugate gradients
  /// (Tian, 2023 thesis, algorithm 4.4). The step lowers the cost, or is zero. Returns the step,
  /// with its public rows rounded for the wire and its ghosts' rows zero.
  Matrix update(Lifted& x) const;

 private:
  const LocalGraph& graph_;
  OwnBlock factor_;
};

}  // namespace covey
