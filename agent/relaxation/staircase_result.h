#pragma once

#include <limits>
#include <optional>

#include "agent/certificate/certify.h"
#include "agent/certificate/power.h"
#include "common/report/outcome.h"

namespace covey {

/// The costs and certificates that the Riemannian staircase has found. outcome() turns them into
/// the run's status and reason.
struct StaircaseResult {
  /// The relative gap that the user asked for.
  double gap = 0;
  /// The team's cost at the best poses.
  double cost = std::numeric_limits<double>::infinity();
  /// The team's cost at the last point of the relaxation.
  double relaxed_cost = std::numeric_limits<double>::infinity();
  /// The highest rank of the relaxation that was searched.
  int rank = 0;

  /// The last result of power iteration, if it ran.
  std::optional<PowerResult> power;

  /// The best of the Cholesky tests, if any ran.
  std::optional<Certificate> proof;
  /// Whether the test in `proof` asked for a wider gap than `gap`.
  bool proof_is_loose = false;

  /// Records a Cholesky test that `asked` for that relative gap, if it is the first or has a higher
  /// bound.
  void add(const Certificate& certificate, double asked);

  bool is_certified() const;

  Outcome outcome() const;
};

}  // namespace covey
