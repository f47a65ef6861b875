#pragma once

#include <memory>
#include <utility>

#include "agent/relaxation/local_search.h"

namespace covey {

/// Fits a method that cannot work above rank d into the staircase. That method does the first
/// search. If the certificate then fails, Newton's method does all later ones.
class ThenNewton : public LocalSearch {
 public:
  ThenNewton(std::unique_ptr<LocalSearch> first, std::unique_ptr<LocalSearch> newton)
      : first_(std::move(first)), newton_(std::move(newton)) {}

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override {
    const std::unique_ptr<LocalSearch> first = std::exchange(first_, nullptr);
    return (first ? first : newton_)->minimise(iterate, tolerance, counter);
  }

 private:
  std::unique_ptr<LocalSearch> first_;
  const std::unique_ptr<LocalSearch> newton_;
};

}  // namespace covey
