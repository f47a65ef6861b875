#pragma once

#include <cstdint>
#include <optional>

namespace covey {

/// How LARPG runs; the symbols are those of Algorithm 7.1. All members of a team must hold the
/// same.
struct LarpgOptions {
  /// epsilon, of the gradient's trigger. 0 uploads everything.
  double lazy = 1;
  /// d-bar: how many past gradients set that trigger.
  int lazy_history = 3;
  /// delta_p, of the preconditioner's trigger. Without it, curvature_trigger() chooses.
  std::optional<double> lazy_preconditioner;
  /// gamma: the longest step of the shared variables.
  double step = 0.8;
  /// lambda at the start, relative to the curvature.
  double damping = 1e-4;
  /// The most of its last move that a step carries on. 0 is the thesis's method.
  double momentum = 0.98;
  /// It has converged once an iteration lowers the cost by less than this fraction.
  double tolerance = 1e-6;
  int max_iterations = 1000;

  bool refine_intrinsics = false;
  /// The length of residual beyond which the loss grows only in proportion.
  std::optional<double> huber;

  double curvature_trigger() const { return lazy_preconditioner.value_or(lazy > 0 ? 0.25 : 0); }
};

/// Changes with any option.
std::uint64_t digest(const LarpgOptions& options);

}  // namespace covey
