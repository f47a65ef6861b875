#pragma once

#include "agent/linear/laplacian.h"
#include "agent/relaxation/local_search.h"
#include "agent/robot.h"

// Rotation averaging, then the best translations for those rotations (Tian, 2023 thesis, algorithms
// 8.4 and 8.5). Each stage uploads one sparsified Laplacian, and refines with it until its error is
// gone. The result is near the optimum of the whole cost, but not at it.

namespace covey {

class TwoStage : public LocalSearch {
 public:
  /// The robot must outlive the object.
  TwoStage(const Robot& robot, const Sparsifier& sparsifier)
      : robot_(robot), sparsifier_(sparsifier) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const Robot& robot_;
  Sparsifier sparsifier_;
};

}  // namespace covey
