#pragma once

#include "agent/context.h"
#include "agent/linear/laplacian.h"
#include "agent/relaxation/local_search.h"

// Rotation averaging, then the best translations for those rotations (Tian, 2023 thesis, algorithms
// 8.4 and 8.5). Each stage uploads one sparsified Laplacian, and refines with it until its error is
// gone. The result is near the optimum of the whole cost, but not at it.

namespace covey {

/// The two-stage method: averages the rotations, then solves for the translations.
class TwoStage : public LocalSearch {
 public:
  /// `agent` must outlive the object.
  TwoStage(const AgentContext& agent, const Sparsifier& sparsifier)
      : agent_(agent), sparsifier_(sparsifier) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const AgentContext& agent_;
  Sparsifier sparsifier_;
};

}  // namespace covey
