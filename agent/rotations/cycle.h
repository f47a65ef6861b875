#pragma once

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"

// The closed form for a graph that is one cycle (Moreira, Marques and Costeira, theorem 5). Chained
// along a tree, the measurements leave one error E where the cycle closes. The optimum shares it
// out: the pose that is a fraction s of the way round turns about E's axis by s times its angle.
//
// The way round is measured in 1 / kappa. With equal weights, or the geodesic distance, that is
// exact. No robot knows how far round its poses are, but those fractions solve a system in the
// graph's Laplacian, so one round with the hub gives all the turns.

namespace covey {

class CycleFormula : public LocalSearch {
 public:
  /// The robot must outlive the object.
  explicit CycleFormula(const Robot& robot) : robot_(robot) {}

  /// The iterate must be the tree's. Throws InputError if there are several cycles.
  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const Robot& robot_;
};

}  // namespace covey
