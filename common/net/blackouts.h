#pragma once

#include <cstdint>
#include <random>

#include "common/net/conditions.h"

namespace covey::net {

/// Decides when an emulated link loses every packet: in its scheduled outages, and in random
/// bursts. Bursts and calm periods alternate, with exponential lengths, as in Gilbert's model. They
/// depend on the seed alone, and not on the traffic.
class Blackouts {
 public:
  explicit Blackouts(std::uint64_t seed) : random_(seed) {}

  /// Returns whether the link is in an outage or a burst at `now`. Between calls, `conditions` must
  /// stay the same and `now` must not decrease.
  bool is_blacked_out(const Conditions& conditions, Seconds now);

 private:
  std::mt19937_64 random_;
  /// Starts as if a burst had just ended, so that a link begins in a calm period.
  bool is_in_burst_ = true;
  Seconds spell_end_{0};
};

}  // namespace covey::net
