#pragma once

// Asynchronous stochastic parallel pose graph optimisation (Tian, 2023 thesis, chapter 5). On each
// tick of its own Poisson clock a robot reads the newest poses that it has of its neighbours, and
// steps along its preconditioned gradient. It never waits for them.
//
// The thesis picks the step by hand, smaller for longer delays. Here a robot takes the fraction
//
//   3 / (4 + B)
//
// of the step that is best with its neighbours held still, where B is the age of their poses in its
// own ticks. So in the time that news takes to arrive it closes 95% of the way to its own optimum,
// but never all of it, which would let two neighbours swap errors for ever.

#include <cstdint>
#include <optional>

#include "agent/options.h"
#include "agent/rbcd/block.h"
#include "agent/relaxation/local_search.h"
#include "common/graph/random.h"

namespace covey {

class Contacts;
class Graduation;
struct News;

class Asapp : public LocalSearch {
 public:
  /// The references must outlive the object.
  Asapp(const Robot& robot, const SolveOptions& options);

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

  /// A search in which each robot reweighs its edges every few round trips with its neighbours, by
  /// its own count and from the poses that it has, until all have come to the end of `graduation`.
  void graduate(Graduation& graduation, Lifted& x);

 private:
  void run_freely(Contacts& contacts, Iterate& iterate, double first_part, double tolerance,
                  IterationCounter& counter);
  double step(Lifted& x, double fraction, News& news) const;
  void wait_for_tick();

  const Robot& robot_;
  const SolveOptions& options_;
  std::optional<Block> block_;
  Random clock_;
  Graduation* graduation_ = nullptr;
};

}  // namespace covey
