#pragma once

// Finds the smallest eigenvalue of S = Q - Lambda without a hub (Tian, 2023 thesis, algorithm 4.6).
// Power iteration finds the dominant eigenvalue L. The smallest one is then dominant in C = L I -
// S, and is found by power iteration with momentum:
//
//   v_next = C v - beta v_last,       beta = (L - a)^2 / 4.
//
// That amplifies the eigenvalues of S below a, and none above. The thesis fixes a at L / 1000. Here
// it follows the estimate down, which tells eigenvalues in the cluster at zero apart much sooner.
//
// A product is one exchange with the neighbours. A team-wide sum every few dozen of them checks the
// progress.

#include <cstdint>

#include "agent/context.h"
#include "agent/relaxation/local_search.h"
#include "common/report/outcome.h"

namespace covey {

/// Power iteration's estimate of the smallest eigenvalue of the certificate matrix S.
struct PowerResult {
  Eigenvalue eigenvalue;
  /// The eigenvalue resolution aimed for: a thousandth of the cost for each rotation row, but no
  /// finer than some thousands of iterations can give.
  double tolerance = 0;

  bool is_negative() const { return eigenvalue.value < -tolerance; }

  /// Returns whether the residual is small enough. A clearly negative eigenvalue needs only its
  /// first digits.
  bool has_converged() const {
    return eigenvalue.residual <= tolerance || eigenvalue.residual <= -eigenvalue.value / 100;
  }
};

struct Eigenpair {
  PowerResult result;
  /// The eigenvector: one column of unit length over the team, ghosts included.
  Matrix vector;
};

/// Returns the smallest eigenvalue of S at the iterate, and its vector. Every agent calls it.
Eigenpair least_eigenpair(const AgentContext& agent, const Iterate& iterate, std::uint64_t seed);

}  // namespace covey
