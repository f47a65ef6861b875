#pragma once

#include <chrono>

#include "common/net/conditions.h"

namespace covey::net {

/// A link's round-trip time: the smoothed mean and deviation that TCP uses.
class RoundTrip {
 public:
  /// `guess` is used as the mean until the first sample.
  explicit RoundTrip(Seconds guess) : mean_(guess), deviation_(guess / 8) {}

  void add(Seconds sample) {
    if (!measured_) {
      *this = RoundTrip(sample);
      measured_ = true;
      return;
    }
    deviation_ += (std::chrono::abs(sample - mean_) - deviation_) / 4;
    mean_ += (sample - mean_) / 8;
  }

  bool is_measured() const { return measured_; }
  Seconds mean() const { return mean_; }

  /// Returns a time that few round trips exceed: the mean plus four deviations.
  Seconds bound() const { return mean_ + 4 * deviation_; }

 private:
  Seconds mean_;
  Seconds deviation_;
  bool measured_ = false;
};

}  // namespace covey::net
