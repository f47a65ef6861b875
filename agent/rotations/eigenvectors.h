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

/// Finds the d lowest eigenvectors of S = Q - Lambda over the team, for PrimalDual.
class Eigenvectors {
 public:
  /// The columns of `start` are the initial guess, and their length is kept. `agent` must outlive
  /// the object.
  Eigenvectors(const AgentContext& agent, Lifted start);

  /// Finds the eigenvectors for a new `lambda`, raising `shift` until S + shift I is definite. It
  /// ends when a step predicts that tr(X' S X) falls by less than `tolerance` times tr(X' Q X).
  void find(const BlockDiagonal& lambda, double shift, double tolerance);

  /// Returns the eigenvectors, mirrored if need be so that most poses' blocks are near rotations
  /// and not reflections.
  const Lifted& vectors() const { return vectors_; }

  /// Returns b' inv(S + shift I) b for the last find(), in one round that also totals `sums`.
  double energy(const Matrix& b, std::span<double> sums);

 private:
  Solution invert_first(const BlockDiagonal& lambda, double shift, const Matrix& b,
                        std::span<double> sums);
  Matrix combine(const BlockDiagonal& lambda, const Matrix& inverted);
  void orient();

  const AgentContext& agent_;
  TeamComponents components_;
  TeamSolver solver_;
  Lifted vectors_;
  Matrix last_step_;
};

}  // namespace covey
