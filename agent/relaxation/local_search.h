#pragma once

#include <functional>
#include <limits>
#include <stdexcept>
#include <utility>

#include "agent/relaxation/lifted.h"
#include "common/report/observer.h"

namespace covey {

class GncWeights;

/// A point of the relaxation, and the team's cost there.
struct Iterate {
  Lifted x;
  double cost = std::numeric_limits<double>::infinity();
};

/// Counts a search's iterations against a limit, and reports them.
class IterationCounter {
 public:
  /// `traced` reports each iteration's cost, and is for the main method only. After a traced
  /// iteration, `offer` is called if the observer wants an estimate.
  IterationCounter(Observer& observer, int limit, bool traced, std::function<void()> offer = {})
      : observer_(observer), left_(limit), traced_(traced), offer_(std::move(offer)) {}

  bool exhausted() const { return left_ <= 0; }

  /// Counts one iteration, and reports no cost.
  void count() {
    --left_;
    observer_.step();
  }

  /// Counts one iteration and, if traced, reports the team's cost and gradient norm.
  void count(double cost, double gradient_norm) {
    if (!traced_) return count();
    --left_;
    observer_.iteration(cost, gradient_norm);
    if (offer_ && observer_.wants_estimate()) offer_();
  }

 private:
  Observer& observer_;
  int left_;
  bool traced_;
  std::function<void()> offer_;
};

/// The interface of an optimisation method: a local search at one rank, which the staircase calls.
class LocalSearch {
 public:
  virtual ~LocalSearch() = default;

  /// Lowers the cost, at the iterate's own rank, until less than about `tolerance` times it is left
  /// to gain. Returns false if the counter ran out first. Even if it throws, the iterate is the
  /// best that the team has reached.
  virtual bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) = 0;

  /// Only for an asynchronous method, which cannot pause for the team to reweigh its edges: runs
  /// the whole schedule of `gnc` within one search.
  virtual void run_gnc(GncWeights& /*gnc*/, Lifted& /*x*/) {
    throw std::logic_error("this method cannot reweigh edges while it searches");
  }
};

}  // namespace covey
