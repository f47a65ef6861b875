#pragma once

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/relaxation/local_search.h"

namespace covey {

/// The default method: Minimiser on the poses at rank d, and on the relaxation at higher ranks. On
/// rotations alone it is the method "laplacian" (Tian, 2023 thesis, algorithm 8.4).
class Newton : public LocalSearch {
 public:
  /// The references must outlive the object.
  Newton(const AgentContext& agent, TranslationSolver& translations,
         const Sparsifier& sparsifier = {})
      : agent_(agent), translations_(translations), sparsifier_(sparsifier) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

  /// Minimises at rank d with ProjectedProblem, which is slower but steadier. minimise() falls back
  /// on it if its own steps keep failing.
  bool minimise_steadily(Iterate& iterate, double tolerance, IterationCounter& counter);

 private:
  const AgentContext& agent_;
  TranslationSolver& translations_;
  Sparsifier sparsifier_;
};

}  // namespace covey
