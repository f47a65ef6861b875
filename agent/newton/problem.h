#pragma once

#include "agent/linear/team_solver.h"
#include "agent/relaxation/lifted.h"

namespace covey {

struct Evaluation {
  /// This robot's part of the team's cost.
  double cost = 0;
  /// Of the team's cost, with a block of rows for each pose. Those of ghosts mean nothing.
  Matrix gradient;
};

/// One robot's part of a cost on a manifold. It holds the best estimate so far, and a point that
/// moves on from there.
class Problem {
 public:
  virtual ~Problem() = default;

  /// At the point.
  virtual Evaluation evaluate() const = 0;

  /// Gives the solver a positive definite stand-in for the Hessian at the point.
  virtual void precondition(TeamSolver& solver) const = 0;

  /// Whether that matrix is the same at every point.
  virtual bool has_constant_matrix() const = 0;

  /// Moves the point, ghosts included.
  virtual void move(const Matrix& step) = 0;

  /// Makes the point the estimate.
  virtual void keep() = 0;

  /// Takes the point back to the estimate.
  virtual void go_back() = 0;
};

/// A problem whose points are poses. The estimate is a point of the relaxation at rank d.
class ProblemOnPoses : public Problem {
 public:
  /// The references must outlive the object.
  ProblemOnPoses(const Robot& robot, Lifted& estimate)
      : robot_(robot), estimate_(estimate), point_(flatten(robot.graph, estimate)) {}

  void keep() override { estimate_ = lift(robot_.graph, point_, robot_.graph.dimension); }
  void go_back() override { point_ = flatten(robot_.graph, estimate_); }

 protected:
  const Robot& robot() const { return robot_; }
  const Poses& point() const { return point_; }
  Poses& point() { return point_; }

 private:
  const Robot& robot_;
  Lifted& estimate_;
  Poses point_;
};

}  // namespace covey
