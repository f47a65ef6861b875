#pragma once

// The best translations for given rotations. That is a linear problem whose matrix, the graph's
// Laplacian with weights tau, never changes.

#include <optional>
#include <span>

#include "agent/linear/team_solver.h"
#include "agent/relaxation/lifted.h"
#include "agent/robot.h"

namespace covey {

BlockMatrix translation_laplacian(const Robot& robot);

/// Solves through the hub. The matrix is uploaded on this object's first use, so make a new one
/// when the weights change.
class TranslationSolver {
 public:
  /// The robot must outlive the object.
  explicit TranslationSolver(const Robot& robot) : robot_(robot) {}

  /// One round, which also adds up `sums`. Returns how much it lowered the team's cost.
  ///
  /// It solves for a correction, so each call also removes the rounding error of the last.
  double refine(Lifted& x, std::span<double> sums = {});

 private:
  const Robot& robot_;
  std::optional<TeamSolver> solver_;
};

}  // namespace covey
