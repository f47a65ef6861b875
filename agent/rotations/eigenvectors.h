#pragma once

#include "agent/linear/team_solver.h"
#include "agent/peer/team_components.h"
#include "agent/relaxation/lifted.h"

// The d lowest eigenvectors of S = Q - Lambda on the rotation rows, in each connected component, by
// shift-and-invert. The team factors S + shift I once, with a shift that makes it definite. Plain
// inverse iteration would then gain only the ratio of two shifted eigenvalues in each round, which
// on a noisy graph is near 1. So each step takes the best d vectors in the span of the last ones,
// their inverted residuals, and the step before (Knyazev's LOBPCG): two rounds.

namespace covey {

class Eigenvectors {
 public:
  /// Begins with the columns of `start`, whose length is kept. The robot must outlive the object.
  Eigenvectors(const Robot& robot, Lifted start);

  /// Turns to another matrix. `shift` is raised if need be. It ends when a step promises to lower
  /// tr(X' S X) by less than `tolerance` times tr(X' Q X).
  void find(const BlockDiagonal& lambda, double shift, double tolerance);

  /// Mirrored if need be, so that most poses' blocks are near rotations and not reflections.
  const Lifted& vectors() const { return vectors_; }

  /// b' inv(S + shift I) b for the last matrix, in one round that also adds up `sums`.
  double energy(const Matrix& b, std::span<double> sums);

 private:
  Solution invert_first(const BlockDiagonal& lambda, double shift, const Matrix& b,
                        std::span<double> sums);
  Matrix combine(const BlockDiagonal& lambda, const Matrix& inverted);
  void orient();

  const Robot& robot_;
  TeamComponents components_;
  TeamSolver solver_;
  Lifted vectors_;
  Matrix last_step_;
};

}  // namespace covey
