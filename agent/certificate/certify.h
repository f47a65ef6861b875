#pragma once

// Let Lambda be any block-diagonal symmetric matrix on the rotation rows, and I the identity on
// those rows. Since R_i' R_i is the identity, every estimate x has
//
//   cost(x) = tr(x' (Q - Lambda + eta I) x) + tr(Lambda) - eta d n.
//
// So if Q - Lambda + eta I is positive semidefinite, tr(Lambda) - eta d n is a lower bound on every
// estimate's cost. That holds whatever Lambda is. A point of the relaxation only supplies a good
// guess, that of quadratic.h, whose trace is its cost when its translations are optimal.
// (Rosen, Carlone, Bandeira and Leonard, SE-Sync; Tian, 2023 thesis, chapter 4.)
//
// With pins, x is not free to be zero, and the bound is the least of the right side over all x that
// keep them. Springs in their place can only lower that. If M is the matrix with those springs, and
// r is half the right side's gradient at the estimate, the least is cost - r' inv(M) r.

#include <optional>

#include "agent/relaxation/lifted.h"
#include "agent/robot.h"
#include "agent/start/translations.h"

namespace covey {

struct Certificate {
  /// The team's cost at the point, after polishing.
  double cost = 0;
  /// Proved, if the matrix was positive definite.
  std::optional<double> lower_bound;
  /// No relative gap can be proved of a cost that is all rounding error, like that of a graph
  /// without loops. So this absolute gap also counts: near the rounding error, and at most 1e-6.
  double absolute_gap = 0;

  /// Nothing if there is no bound.
  std::optional<double> highest_certified_cost(double gap) const;

  bool certifies(double some_cost, double gap) const {
    return lower_bound && some_cost <= highest_certified_cost(gap);
  }
};

/// Tries to prove a bound within the relative `gap` of the point's cost, in two rounds. The first
/// polishes its translations. The second factors the matrix above, which is positive definite
/// exactly if every robot's own corner and the hub's Schur complement are.
Certificate certify(const Robot& robot, TranslationSolver& translations, double gap, Lifted& x);

}  // namespace covey
