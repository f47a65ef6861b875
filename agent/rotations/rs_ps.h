#pragma once

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/relaxation/local_search.h"

// The Gauss-Newton methods of Nasiri, Hosseini and Moradi. Their unknown for a rotation is its
// axis times the sine of its angle, which Rodrigues' formula is linear in but for a symmetric term:
//
//   R <- (I + hat(s) + b hat(s)^2) R,       b = (1 - sqrt(1 - |s|^2)) / |s|^2,       |s| <= 1.
//
// RS drops that term from the rotation cost, which leaves a system in the graph's Laplacian. PS
// drops it from the whole cost, and solves for rotations and translations together.

namespace covey {

/// The methods RS and RS+PS: Gauss-Newton on the rotations (RS) and then, unless the problem has
/// only rotations, on the whole poses (PS).
class RsPs : public LocalSearch {
 public:
  /// The references must outlive the object.
  RsPs(const AgentContext& agent, TranslationSolver& translations)
      : agent_(agent), translations_(translations) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const AgentContext& agent_;
  TranslationSolver& translations_;
};

}  // namespace covey
