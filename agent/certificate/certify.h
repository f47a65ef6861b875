#pragma once

#include <optional>

#include "agent/robot.h"
#include "agent/start/translations.h"
#include "common/report/outcome.h"

namespace covey {

struct Certificate {
  /// The team's cost, after polishing.
  double cost = 0;
  /// Proved, if the certificate's matrix was positive definite.
  std::optional<double> lower_bound;
  /// The highest cost that the bound certifies.
  double certified_cost = 0;
  /// Whether the bound is further below the cost than the relative gap.
  bool misses_relative_gap = false;

  bool certifies() const { return lower_bound && cost <= certified_cost; }

  /// Certified, or else converged, with the reason.
  Outcome outcome() const;
};

/// Tries to prove that the estimate is within the relative `gap` of the global optimum, in two
/// rounds. The first polishes the translations. The second factors the matrix of dual.h: it is
/// positive definite exactly if every robot's own corner and the hub's Schur complement are.
///
/// No relative gap can be proved of a cost that is all rounding error, like that of a graph without
/// loops. So an absolute gap also counts, if it is near the rounding error and below 1e-4.
Certificate certify(const Robot& robot, TranslationSolver& translations, double gap, Poses& poses);

}  // namespace covey
