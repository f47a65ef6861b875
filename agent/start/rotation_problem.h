#pragma once

// Rotation averaging: the cost's kappa terms alone. With steps in the world frame, R <- Exp(w) R,
// its Hessian near a good fit is 4 L for each coordinate of w, where L is the graph's Laplacian
// with weights kappa (Tian, 2023 thesis, theorem 8.1). So one small matrix serves every iteration.

#include "agent/newton/problem.h"

namespace covey {

/// Vectors have one row for each pose, and one column for each coordinate of w.
class RotationProblem : public ProblemOnPoses {
 public:
  using ProblemOnPoses::ProblemOnPoses;

  Evaluation evaluate() const override;
  void precondition(TeamSolver& solver) const override;
  bool has_constant_matrix() const override { return true; }
  void move(const Matrix& step) override;
};

}  // namespace covey
