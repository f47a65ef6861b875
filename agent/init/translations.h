#pragma once

// The best translations for given rotations. That is a linear problem whose matrix, the graph's
// Laplacian with weights tau, never changes.

#include <optional>
#include <span>

#include "agent/context.h"
#include "agent/linear/team_solver.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// Returns the Laplacian of the robot's graph, weighted by the edges' translation weights (tau),
/// with springs that hold the anchors still.
BlockMatrix translation_laplacian(const AgentContext& agent);

/// Finds the best translations for given rotations, through the hub. The matrix is uploaded on
/// first use, so make a new solver when the weights change.
class TranslationSolver {
 public:
  /// `agent` must outlive the object.
  explicit TranslationSolver(const AgentContext& agent) : agent_(agent) {}

  /// Replaces the translations of x by the best ones, in one round that also totals `sums` over the
  /// team. Returns how much that lowered the team's cost.
  ///
  /// It solves for a correction, so each call also removes the rounding error of the last.
  double refine(Lifted& x, std::span<double> sums = {});

 private:
  const AgentContext& agent_;
  std::optional<TeamSolver> solver_;
};

}  // namespace covey
