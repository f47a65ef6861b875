#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <random>

#include "common/net/conditions.h"
#include "common/net/packet.h"

namespace covey::net {

/// One direction of an imperfect link. It does no I/O and has no clock.
///
/// A packet is dropped or delayed, and then waits its turn at the bandwidth limit. In that order,
/// a queue adds no reordering to that of the jitter.
class Emulator {
 public:
  /// Each directed link draws its own random numbers from the seed.
  Emulator(const Conditions& conditions, std::uint64_t seed, Rank from, Rank to);

  /// Returns false if the packet is lost.
  bool push(Packet packet, Seconds now);

  /// The next packet that has crossed the link by now.
  std::optional<Packet> pop(Seconds now);

  /// When pop() will next have a packet, or kForever.
  Seconds deadline() const;

 private:
  Conditions conditions_;
  std::mt19937_64 random_;
  /// By the time at which their delay ends.
  std::multimap<Seconds, Packet> packets_;
  Seconds busy_until_{0};
};

}  // namespace covey::net
