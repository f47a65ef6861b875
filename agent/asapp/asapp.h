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
// own ticks. So in the time that a message takes to arrive it closes 95% of the way to its own
// optimum, but never all of it, which would let two neighbours swap errors for ever.

#include <cstdint>
#include <optional>

#include "agent/options.h"
#include "agent/rbcd/block.h"
#include "agent/relaxation/local_search.h"
#include "common/graph/random.h"

namespace covey {

class Contacts;
class GncWeights;
struct AgentProgress;

/// ASAPP, the asynchronous method: each robot takes gradient steps without waiting for the others.
class Asapp : public LocalSearch {
 public:
  /// The references must outlive the object.
  Asapp(const AgentContext& agent, const SolveOptions& options);

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

  /// Runs one search with GNC, until every robot has finished the schedule of `gnc`. Each robot
  /// reweighs its edges every few round trips, by its own count and from the poses that it has.
  void run_gnc(GncWeights& gnc, Lifted& x) override;

 private:
  void run_freely(Contacts& contacts, Iterate& iterate, double first_part, double tolerance,
                  IterationCounter& counter);
  double step(Lifted& x, double fraction, AgentProgress& progress) const;
  void wait_for_tick();

  const AgentContext& agent_;
  const SolveOptions& options_;
  std::optional<Block> block_;
  Random clock_;
  GncWeights* gnc_ = nullptr;
};

}  // namespace covey
