#pragma once

// Rotation averaging: the cost's kappa terms alone, in either distance. With steps in the world
// frame, R <- Exp(w) R, its Hessian near a good fit is 4 L for each coordinate of w, where L is the
// graph's Laplacian with weights kappa (Tian, 2023 thesis, theorem 8.1). So one small matrix serves
// every iteration.

#include "agent/newton/problem.h"

namespace covey {

/// Rotation averaging, as a problem for Minimiser. Vectors have one row for each pose, and one
/// column for each coordinate of its rotation step.
class RotationProblem : public ProblemOnPoses {
 public:
  RotationProblem(const AgentContext& agent, Lifted& estimate, const Sparsifier& sparsifier = {})
      : ProblemOnPoses(agent, estimate), sparsifier_(sparsifier) {}

  CostAndGradient evaluate() const override { return evaluate_in(agent().graph.model.distance); }
  /// Evaluates the cost and gradient with `distance` in place of the graph's own.
  CostAndGradient evaluate_in(Distance distance) const;
  void precondition(TeamSolver& solver) const override;
  bool has_constant_matrix() const override { return true; }
  void move(const Matrix& step) override;

 private:
  Sparsifier sparsifier_;
};

}  // namespace covey
