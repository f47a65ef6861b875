#pragma once

#include <utility>

#include "agent/newton/newton.h"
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
  PrimalDual(const Robot& robot, Newton fallback) : robot_(robot), fallback_(std::move(fallback)) {}

  /// The iterate only starts the search for eigenvectors. With high noise or uneven weights the
  /// iteration may crawl or go round in circles; the fallback then goes on from its best.
  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const Robot& robot_;
  Newton fallback_;
};

}  // namespace covey
