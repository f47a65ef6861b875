#pragma once

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"
#include "agent/start/translations.h"

namespace covey {

/// The default method: the minimiser, on poses at rank d and on the relaxation above it.
class Newton : public LocalSearch {
 public:
  /// The references must outlive the object.
  Newton(const Robot& robot, TranslationSolver& translations)
      : robot_(robot), translations_(translations) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  const Robot& robot_;
  TranslationSolver& translations_;
};

}  // namespace covey
