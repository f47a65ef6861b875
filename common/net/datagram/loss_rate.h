#pragma once

#include <algorithm>
#include <cmath>

namespace covey::net {

/// The share of recent datagrams that were lost, with older ones weighed exponentially less.
class LossRate {
 public:
  /// The estimate rests on about the last `memory` datagrams.
  explicit LossRate(double memory) : decay_(1 - 1 / memory) {}

  void add(bool is_lost) {
    // A long run of losses is an outage, and says nothing about the link when it works.
    constexpr int kMaxCountedRun = 10;
    run_ = is_lost ? std::min(run_, kMaxCountedRun) + 1 : 0;
    if (run_ > kMaxCountedRun) return;
    lost_ = lost_ * decay_ + (is_lost ? 1 : 0);
    total_ = total_ * decay_ + 1;
  }

  /// Takes back a loss: the datagram was only late.
  void retract() { lost_ = std::max(lost_ - 1, 0.0); }

  /// Returns the estimate, which is below 1.
  double value() const { return lost_ / (total_ + 1); }

  /// Returns the standard error of value(), were the true rate `rate`.
  double standard_error(double rate) const { return std::sqrt(rate * (1 - rate) / (total_ + 1)); }

 private:
  double decay_;
  double lost_ = 0;
  double total_ = 0;
  int run_ = 0;
};

}  // namespace covey::net
