#pragma once

// The least eigenvalue of S = Q - Lambda, by neighbours alone (Tian, 2023 thesis, algorithm 4.6).
// Power iteration finds the dominant eigenvalue L. The least one is then dominant in C = L I - S,
// and is found by power iteration with momentum:
//
//   v_next = C v - beta v_last,       beta = (L - a)^2 / 4.
//
// That amplifies the eigenvalues of S below a, and none above. The thesis fixes a at L / 1000. Here
// it follows the estimate down, which tells eigenvalues in the cluster at zero apart much sooner.
//
// A product is one exchange with the neighbours. A sum every few dozen of them checks the progress.

#include <cstdint>

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"
#include "common/report/outcome.h"

namespace covey {

struct PowerFinding {
  Eigenvalue eigenvalue;
  /// The resolution aimed for: a thousandth of the cost for each rotation row, but no finer than
  /// some thousands of iterations can give.
  double tolerance = 0;

  bool is_negative() const { return eigenvalue.value < -tolerance; }

  /// A clearly negative eigenvalue needs only its first digits.
  bool has_converged() const {
    return eigenvalue.residual <= tolerance || eigenvalue.residual <= -eigenvalue.value / 100;
  }
};

struct Eigenpair {
  PowerFinding finding;
  /// One column of unit length, ghosts included.
  Matrix vector;
};

Eigenpair least_eigenpair(const Robot& robot, const Iterate& iterate, std::uint64_t seed);

}  // namespace covey
