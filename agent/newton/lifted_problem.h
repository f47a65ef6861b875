#pragma once

// Above rank d the cost matrix Q is the preconditioner, and never changes.
//
// After each step the translations are solved for afresh, at the price of a second round. Left to
// the step they would follow the part of it that the manifold takes away again, and on a long
// trajectory that error outweighs the step.

#include "agent/init/translations.h"
#include "agent/newton/problem.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// The relaxation above rank d, as a problem for Minimiser. Vectors have the shape of Lifted, in
/// the coordinates of turned_cost_matrix().
class LiftedProblem : public ManifoldProblem {
 public:
  /// The references must outlive the object. `cost` is the team's cost at `estimate`.
  LiftedProblem(const AgentContext& agent, TranslationSolver& translations, Lifted& estimate,
                double cost);

  CostAndGradient evaluate() const override;
  void precondition(TeamSolver& solver) const override;
  bool has_constant_matrix() const override { return true; }
  void move(const Matrix& step) override;
  void keep() override { estimate_ = point_; }
  void go_back() override { point_ = estimate_; }

 private:
  const AgentContext& agent_;
  TranslationSolver& translations_;
  Lifted& estimate_;
  Lifted point_;
  double shift_;
};

}  // namespace covey
