#pragma once

#include <span>

#include "agent/linear/team_solver.h"
#include "agent/robot.h"

namespace covey {

/// Finds the best translations for given rotations. That is a linear problem whose matrix, the
/// graph's Laplacian with weights tau, never changes, so it is uploaded once for the whole run.
class TranslationSolver {
 public:
  /// The robot must outlive the object.
  explicit TranslationSolver(const Robot& robot);

  /// One round, which also adds up `sums`. Returns how much it lowered the team's cost.
  ///
  /// It solves for a correction, so each call also removes the rounding error of the last.
  double refine(Poses& poses, std::span<double> sums = {});

 private:
  const Robot& robot_;
  TeamSolver solver_;
};

}  // namespace covey
