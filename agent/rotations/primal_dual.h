#pragma once

#include <utility>

#include "agent/context.h"
#include "agent/newton/newton.h"
#include "agent/relaxation/local_search.h"

// The primal-dual iteration of Moreira, Marques and Costeira (algorithm 1). For rotations alone,
// Q = D - A: the weighted degrees, less the measurements. From M = D it repeats:
//
//   primal   the d lowest eigenvectors of M - A, each pose's block rounded to a rotation: R
//   dual     M_i = sqrt(Y_i Y_i'), for the blocks of Y = A R
//
// At a fixed point (M - A) R = 0 with no eigenvalue below that, so R is the optimum.

namespace covey {

/// Rotation averaging by the primal-dual iteration, with Newton's method as its fallback.
class PrimalDual : public LocalSearch {
 public:
  /// `agent` must outlive the object.
  PrimalDual(const AgentContext& agent, Newton fallback)
      : agent_(agent), fallback_(std::move(fallback)) {}

  /// `iterate` is only the initial guess for the eigenvectors. With high noise or uneven weights
  /// the iteration may stall or cycle; the fallback then continues from the best estimate.
  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const AgentContext& agent_;
  Newton fallback_;
};

}  // namespace covey
