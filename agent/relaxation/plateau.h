#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace covey {

/// Tells when a first-order method has converged, from its costs alone.
///
/// A gradient's norm says little about an ill-conditioned problem, and depends on the units. But
/// whether the error falls exponentially or as a power of the iterations, what the last fifth of a
/// run gained is no less than about half of what is left.
class Plateau {
 public:
  /// `shortest` is the minimum number of iterations over which the gain is measured.
  explicit Plateau(std::size_t shortest) : shortest_(shortest) {}

  void add(double cost) { costs_.push_back(cost); }

  /// Returns whether the last fifth of the run has lowered the cost by at most `gain`.
  bool is_within(double gain) const {
    const std::size_t window = std::max(shortest_, costs_.size() / 5);
    return costs_.size() > window && costs_[costs_.size() - 1 - window] - costs_.back() <= gain;
  }

 private:
  std::size_t shortest_;
  std::vector<double> costs_;
};

}  // namespace covey
