#pragma once

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"

// The primal-dual iteration of Moreira, Marques and Costeira (algorithm 1). For rotations alone,
// Q = D - A: the weighted degrees, less the measurements. From M = D it repeats:
//
//   primal   the d lowest eigenvectors of M - A, each pose's block rounded to a rotation: R
//   dual     M_i = sqrt(Y_i Y_i'), for the blocks of Y = A R
//
// At a fixed point (M - A) R = 0 with no eigenvalue below that, so R is the optimum.

namespace covey {

class PrimalDual : public LocalSearch {
 public:
  /// The robot must outlive the object.
  explicit PrimalDual(const Robot& robot) : robot_(robot) {}

  /// The iterate only starts the search for eigenvectors. It also ends once the cost stops
  /// falling, as it may where the relaxation is not tight.
  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const Robot& robot_;
};

}  // namespace covey
