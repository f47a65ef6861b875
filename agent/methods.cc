#include "agent/methods.h"

#include <utility>

#include "agent/asapp/asapp.h"
#include "agent/newton/newton.h"
#include "agent/rbcd/rbcd.h"
#include "agent/rotations/cycle.h"
#include "agent/rotations/primal_dual.h"
#include "agent/rotations/rs_ps.h"
#include "agent/rotations/two_stage.h"

namespace covey {
namespace {

/// For a method that knows nothing of the relaxation. It does the first search. If the test of its
/// result fails, Newton's method does the others.
class ThenNewton : public LocalSearch {
 public:
  ThenNewton(std::unique_ptr<LocalSearch> first, Newton newton)
      : first_(std::move(first)), newton_(std::move(newton)) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override {
    const std::unique_ptr<LocalSearch> first = std::exchange(first_, nullptr);
    return (first ? *first : newton_).minimise(iterate, tolerance, counter);
  }

 private:
  std::unique_ptr<LocalSearch> first_;
  Newton newton_;
};

}  // namespace

std::unique_ptr<LocalSearch> make_search(const Robot& robot, const SolveOptions& options,
                                         TranslationSolver& translations) {
  const Sparsifier sparsifier{options.epsilon, options.seed};
  const Newton newton(robot, translations, sparsifier);
  switch (options.method) {
    case Method::kRbcd:
    case Method::kAcceleratedRbcd:
      return std::make_unique<Rbcd>(robot, options);
    case Method::kAsapp:
      return std::make_unique<Asapp>(robot, options);
    case Method::kTwoStage:
      return std::make_unique<TwoStage>(robot, sparsifier);
    case Method::kRs:
    case Method::kRsPs:
      return std::make_unique<ThenNewton>(std::make_unique<RsPs>(robot, translations), newton);
    case Method::kPrimalDual:
      return std::make_unique<ThenNewton>(std::make_unique<PrimalDual>(robot, newton), newton);
    case Method::kCycle:
      return std::make_unique<ThenNewton>(std::make_unique<CycleFormula>(robot), newton);
    default:
      return std::make_unique<Newton>(newton);
  }
}

}  // namespace covey
