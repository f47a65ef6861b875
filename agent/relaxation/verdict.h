#pragma once

#include <limits>
#include <optional>

#include "agent/certificate/certify.h"
#include "agent/certificate/power.h"
#include "common/report/outcome.h"

namespace covey {

/// All that the staircase has learnt, and what it amounts to.
struct Verdict {
  /// The relative gap that the user asked for.
  double gap = 0;
  /// Of the best poses, and of the last point of the relaxation.
  double cost = std::numeric_limits<double>::infinity();
  double relaxed_cost = std::numeric_limits<double>::infinity();
  int rank = 0;

  /// The last finding of power iteration, if it ran.
  std::optional<PowerFinding> power;

  /// The best of the Cholesky tests, if any ran.
  std::optional<Certificate> proof;
  /// Whether that test allowed for more than `gap`.
  bool proof_is_loose = false;

  /// Takes in a Cholesky test that asked for this relative gap.
  void add(const Certificate& certificate, double asked);

  bool is_certified() const;

  Outcome outcome() const;
};

}  // namespace covey
