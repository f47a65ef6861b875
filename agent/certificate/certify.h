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
// With pins (poses held fixed), x is not free to be zero, and the bound is the minimum of the right
// side over all x that keep them. Springs in their place can only lower that. If M is the matrix
// with those springs, and r is half the right side's gradient at the estimate, the minimum is cost
// - r' inv(M) r.

#include <optional>

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// The result of the Cholesky test of global optimality.
struct Certificate {
  /// The team's cost at the tested point, after its translations have been refined.
  double cost = 0;
  /// A proved lower bound on every estimate's cost; nullopt if the test failed.
  std::optional<double> lower_bound;
  /// A gap this small certifies whatever the relative gap: near the rounding error, and at most
  /// 1e-6. No relative gap can be proved of a cost that is all rounding error, as without loops.
  double absolute_gap = 0;

  /// Returns the highest cost that the bound certifies at the relative `gap`; nullopt without one.
  std::optional<double> highest_certified_cost(double gap) const;

  bool certifies(double some_cost, double gap) const {
    return lower_bound && some_cost <= highest_certified_cost(gap);
  }
};

/// Tries to prove a lower bound within the relative `gap` of the cost at x, in two rounds. The
/// first refines the translations of x. The second factors Q - Lambda + eta I, which is positive
/// definite exactly if every robot's own diagonal block and the hub's Schur complement are.
///
/// The cost must be that of the owners' poses. So the first round also compares the ghosts of x
/// with their owners' rows. If any bit differs, they are overwritten, which takes three more hops.
Certificate certify(const AgentContext& agent, TranslationSolver& translations, double gap,
                    Lifted& x);

}  // namespace covey
