#pragma once

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"
#include "agent/start/translations.h"

namespace covey {

/// The default method: the minimiser, on poses at rank d and on the relaxation above it. On
/// rotations alone it is the method "laplacian" (Tian, 2023 thesis, algorithm 8.4).
class Newton : public LocalSearch {
 public:
  /// The references must outlive the object.
  Newton(const Robot& robot, TranslationSolver& translations, const Sparsifier& sparsifier = {})
      : robot_(robot), translations_(translations), sparsifier_(sparsifier) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

  /// At rank d, with ProjectedProblem. The above turns to this if its steps keep failing.
  bool minimise_steadily(Iterate& iterate, double tolerance, IterationCounter& counter);

 private:
  const Robot& robot_;
  TranslationSolver& translations_;
  Sparsifier sparsifier_;
};

}  // namespace covey
