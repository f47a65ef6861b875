#pragma once

#include <chrono>
#include <vector>

namespace covey::net {

using Seconds = std::chrono::duration<double>;

/// A time that stands for "never", yet is within the range of the system clocks.
inline constexpr Seconds kForever{1e9};

/// A scheduled interval, on the sender's clock, in which an emulated link loses every packet.
struct Outage {
  Seconds start{0};
  Seconds length = kForever;
  /// The time from the start of one repeat to the start of the next.
  Seconds period = kForever;
};

/// What the emulator does to each packet on one direction of one link. The default does nothing.
struct Conditions {
  Seconds delay{0};
  /// Each packet's delay varies uniformly by up to this much either way, but is never negative.
  Seconds jitter{0};
  /// The chance that a packet is lost, below 1.
  double drop = 0;
  /// The bandwidth. Zero means no limit.
  double bits_per_second = 0;
  /// The mean length of the random bursts in which every packet is lost. Zero means no bursts.
  Seconds burst{0};
  /// The mean time between bursts.
  Seconds calm{0};
  std::vector<Outage> outages;

  bool is_ideal() const {
    return delay + jitter + burst == Seconds::zero() && drop == 0 && bits_per_second == 0 &&
           outages.empty();
  }
};

}  // namespace covey::net
