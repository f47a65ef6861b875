#pragma once

#include <cstdint>
#include <optional>

namespace covey {

/// The settings of LARPG, the method for bundle adjustment. Symbols are those of Algorithm 7.1 in
/// Tian's thesis. All members of a team must hold the same settings.
struct LarpgOptions {
  /// epsilon: scales how much a gradient must change before it is sent again. 0 sends everything.
  double lazy = 1;
  /// d-bar: how many past gradient norms set the threshold for sending a gradient again.
  int lazy_history = 3;
  /// delta_p: the relative change at which a curvature is sent again. For the default, see
  /// curvature_trigger().
  std::optional<double> lazy_preconditioner;
  /// gamma: the max step size of the shared variables.
  double step = 0.8;
  /// lambda: the initial Levenberg-Marquardt damping, relative to the curvature.
  double damping = 1e-4;
  /// The max fraction of the last move that the next step repeats. 0 is the thesis's method.
  double momentum = 0.98;
  /// The run has converged once recent steps lower the cost by less than this fraction each.
  double tolerance = 1e-6;
  int max_iterations = 1000;

  bool refine_intrinsics = false;
  /// The residual length beyond which the Huber loss grows linearly; nullopt for least squares.
  std::optional<double> huber;

  double curvature_trigger() const { return lazy_preconditioner.value_or(lazy > 0 ? 0.25 : 0); }
};

/// Returns a hash of all the options, for members to compare.
std::uint64_t digest(const LarpgOptions& options);

}  // namespace covey
