#pragma once

#include "agent/context.h"
#include "agent/relaxation/local_search.h"

// The closed form for a graph that is one cycle (Moreira, Marques and Costeira, theorem 5). Chained
// along a tree, the measurements leave one error E where the cycle closes. The optimum shares it
// out: the pose that is a fraction s of the way round turns about E's axis by s times its angle.
//
// The way round is measured in 1 / kappa. With equal weights, or the geodesic distance, that is
// exact. No robot knows how far round its poses are, but those fractions solve a system in the
// graph's Laplacian, so one round with the hub gives all the turns.

namespace covey {

/// Solves rotation averaging in closed form, on a graph that is a single cycle.
class CycleFormula : public LocalSearch {
 public:
  /// `agent` must outlive the object.
  explicit CycleFormula(const AgentContext& agent) : agent_(agent) {}

  /// `iterate` must be the spanning-tree estimate. Throws InputError if there are several cycles.
  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const AgentContext& agent_;
};

}  // namespace covey
