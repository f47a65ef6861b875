#pragma once

// The whole cost, in rotations and translations. A step gives each pose a twist x = (v, w), taken
// at the pose but along the world's axes, and moves it along that screw: T <- T Exp(R' v, R' w). So
// a rigid motion of any set of poses is exact, however large.
//
// An edge's term changes only with the twist of its second pose relative to its first,
//
//   d = x_to - C x_from,     C = | I  -hat(t_to - t_from) |
//                                | 0           I          |.
//
// Its gradient in d is a force and a torque, and its Gauss-Newton matrix is diag(2 tau I, 4 kappa
// I). The sum over edges is the stiffness matrix of a frame of beams. Rigid motions are exactly
// free in it, and it depends on the edges' directions alone, so an old one stays useful.

#include "agent/init/translations.h"
#include "agent/newton/problem.h"

namespace covey {

/// The pose graph cost at rank d, as a problem for Minimiser. A vector is one column with a twist
/// for each pose: (x, y, heading) in 2D, and (v, w) in 3D.
class PoseProblem : public ProblemOnPoses {
 public:
  using ProblemOnPoses::ProblemOnPoses;

  CostAndGradient evaluate() const override;
  void precondition(TeamSolver& solver) const override;
  bool has_constant_matrix() const override { return false; }
  void move(const Matrix& step) override;

 protected:
  /// Returns the edge's Gauss-Newton matrix in its relative twist d.
  virtual Matrix6 stiffness(const Edge& edge) const;

  /// Returns one pose's part of the vector `step`, as a 3D twist.
  Twist twist_of(const Matrix& step, Index pose) const;

  /// Packs a 3D twist for each pose into a vector, with the pins' rows zero.
  Matrix as_vector(const Eigen::Matrix<double, 6, Eigen::Dynamic>& twists) const;

 private:
  /// Returns the edge's lever arm: the vector in the matrix C at the top of this file.
  virtual Vector3 arm(const Edge& edge) const;

  template <int Size>
  void precondition_in(TeamSolver& solver) const;
};

/// PoseProblem with the translations eliminated: after each step a second round finds the best
/// ones. The lever arm is the measured translation, as in the plain Gauss-Newton matrix, which
/// resists turning an edge that does not fit. That is slow on long loops, but steady where the
/// errors are large.
class ProjectedProblem : public PoseProblem {
 public:
  /// The references must outlive the object.
  ProjectedProblem(const AgentContext& agent, Lifted& estimate, TranslationSolver& translations)
      : PoseProblem(agent, estimate), translations_(translations) {}

  void move(const Matrix& step) override;

 private:
  Vector3 arm(const Edge& edge) const override;
  virtual Matrix3 turn(const Vector3& step) const;

  TranslationSolver& translations_;
};

}  // namespace covey
