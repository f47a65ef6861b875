#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <random>

#include "common/net/blackouts.h"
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
  Emulator(Conditions conditions, std::uint64_t seed, Rank from, Rank to);

  /// Returns false if the packet is lost.
  bool push(Packet packet, Seconds now);

  /// The next packet that has crossed the link by now.
  std::optional<Packet> pop(Seconds now);

  /// When pop() will next have a packet, or kForever.
  Seconds deadline() const;

  /// From when a packet that can wait should be pushed: once the bandwidth has caught up with all
  /// before it. It is kForever while the link holds too much, until pop() has made room.
  Seconds room_time() const;

 private:
  Seconds transmission_time(const Packet& packet) const;

  Conditions conditions_;
  std::mt19937_64 random_;
  Blackouts blackouts_;
  /// By the time at which their delay ends.
  std::multimap<Seconds, Packet> packets_;
  std::size_t bytes_held_ = 0;
  Seconds busy_until_{0};
  /// When all that was pushed would have crossed, were there no delay.
  Seconds booked_until_{0};
};

}  // namespace covey::net
