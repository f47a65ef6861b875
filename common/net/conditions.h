#pragma once

#include <chrono>

namespace covey::net {

using Seconds = std::chrono::duration<double>;

/// Later than anything happens, yet within the range of the system clocks.
inline constexpr Seconds kForever{1e9};

/// What the emulator does to each packet on one direction of one link. The default does nothing.
struct Conditions {
  Seconds delay{0};
  /// Each packet's delay varies uniformly by up to this much either way, but is never negative.
  Seconds jitter{0};
  /// The chance that a packet is lost, below 1.
  double drop = 0;
  /// Zero means no limit.
  double bits_per_second = 0;
};

}  // namespace covey::net
