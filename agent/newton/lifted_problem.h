#pragma once

// The relaxation above rank d, for the minimiser. Q is the preconditioner, and never
// changes.
//
// After each step the translations are solved for afresh, at the price of a second round. Left to
// the step they would follow the part of it that the manifold takes away again, and on a long
// trajectory that error outweighs the step.

#include "agent/newton/problem.h"
#include "agent/relaxation/lifted.h"
#include "agent/start/translations.h"

namespace covey {

/// Vectors are lifted ones, in the coordinates of turned_cost_matrix().
class LiftedProblem : public Problem {
 public:
  /// The references must outlive the object. `cost` is the team's, at the estimate.
  LiftedProblem(const Robot& robot, TranslationSolver& translations, Lifted& estimate, double cost);

  Evaluation evaluate() const override;
  void precondition(TeamSolver& solver) const override;
  bool has_constant_matrix() const override { return true; }
  void move(const Matrix& step) override;
  void keep() override { estimate_ = point_; }
  void go_back() override { point_ = estimate_; }

 private:
  const Robot& robot_;
  TranslationSolver& translations_;
  Lifted& estimate_;
  Lifted point_;
  double shift_;
};

}  // namespace covey
