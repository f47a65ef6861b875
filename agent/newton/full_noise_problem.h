#pragma once

#include "agent/newton/pose_problem.h"
#include "common/graph/full_noise.h"

// The cost of common/graph/full_noise.h, with the steps of pose_problem.h. An edge's misfit moves
// by its relative twist d in the axes of its second pose, so its error has the Jacobian
//
//   J = (that of its chart) diag(R_to', R_to'),
//
// its gradient in d is 2 J' Omega e, and its Gauss-Newton matrix is 2 J' Omega J.

namespace covey {

/// The pose graph cost with each edge's whole information matrix, as a problem for Minimiser.
/// LocalGraph::information must be filled in.
class FullNoiseProblem : public PoseProblem {
 public:
  using PoseProblem::PoseProblem;

  CostAndGradient evaluate() const override;

 private:
  Matrix6 stiffness(const Edge& edge) const override;

  /// Returns the edge's error, and its Jacobian J in the edge's relative twist.
  ChartedError error_of(const Edge& edge) const;
  const Matrix6& information_of(const Edge& edge) const;
};

}  // namespace covey
