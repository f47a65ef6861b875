#pragma once

#include <cstdint>
#include <random>

#include "common/net/conditions.h"

namespace covey::net {

/// When a link loses everything: in its outages, and in bursts. Bursts and calms take turns, and
/// their lengths are exponential, as in Gilbert's model. They depend on the seed alone, and not on
/// the traffic.
class Blackouts {
 public:
  explicit Blackouts(std::uint64_t seed) : random_(seed) {}

  /// The conditions must stay the same, and the time never go back.
  bool is_dark(const Conditions& conditions, Seconds now);

 private:
  std::mt19937_64 random_;
  /// As if a burst had just ended, so that a link begins in a calm.
  bool is_in_burst_ = true;
  Seconds spell_end_{0};
};

}  // namespace covey::net
