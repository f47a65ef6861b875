#pragma once

#include <chrono>
#include <vector>

namespace covey::net {

using Seconds = std::chrono::duration<double>;

/// Later than anything happens, yet within the range of the system clocks.
inline constexpr Seconds kForever{1e9};

/// A time, on the sender's clock, in which a link loses everything.
struct Outage {
  Seconds start{0};
  Seconds length = kForever;
  /// From one start to the next.
  Seconds period = kForever;
};

/// What the emulator does to each packet on one direction of one link. The default does nothing.
struct Conditions {
  Seconds delay{0};
  /// Each packet's delay varies uniformly by up to this much either way, but is never negative.
  Seconds jitter{0};
  /// The chance that a packet is lost, below 1.
  double drop = 0;
  /// Zero means no limit.
  double bits_per_second = 0;
  /// The mean lengths of the spells in which all is lost, and of those between. Zero means none.
  Seconds burst{0};
  Seconds calm{0};
  std::vector<Outage> outages;
};

}  // namespace covey::net
