#pragma once

#include "agent/linear/team_solver.h"
#include "agent/relaxation/lifted.h"

namespace covey {

struct CostAndGradient {
  /// This robot's part of the team's cost.
  double cost = 0;
  /// The gradient of the team's cost, with a block of rows for each pose. Ghosts' rows are invalid.
  Matrix gradient;
};

/// One robot's part of a cost on a manifold, for Minimiser. It holds the best estimate so far, and
/// a current point that moves on from there.
class ManifoldProblem {
 public:
  virtual ~ManifoldProblem() = default;

  /// Returns the cost and gradient at the current point.
  virtual CostAndGradient evaluate() const = 0;

  /// Sets the solver's matrix to a positive definite approximation of the Hessian at the current
  /// point.
  virtual void precondition(TeamSolver& solver) const = 0;

  /// Returns whether the matrix of precondition() is the same at every point.
  virtual bool has_constant_matrix() const = 0;

  /// Moves the current point by `step`, ghosts included.
  virtual void move(const Matrix& step) = 0;

  /// Makes the current point the best estimate.
  virtual void keep() = 0;

  /// Resets the current point to the best estimate.
  virtual void go_back() = 0;
};

/// A ManifoldProblem whose current point is held as poses. It keeps the best in `estimate`, at rank
/// d.
class ProblemOnPoses : public ManifoldProblem {
 public:
  /// The references must outlive the object.
  ProblemOnPoses(const AgentContext& agent, Lifted& estimate)
      : agent_(agent), estimate_(estimate), point_(flatten(agent.graph, estimate)) {}

  void keep() override { estimate_ = lift(agent_.graph, point_, agent_.graph.dimension); }
  void go_back() override { point_ = flatten(agent_.graph, estimate_); }

 protected:
  const AgentContext& agent() const { return agent_; }
  const Poses& point() const { return point_; }
  Poses& point() { return point_; }

 private:
  const AgentContext& agent_;
  Lifted& estimate_;
  Poses point_;
};

}  // namespace covey
