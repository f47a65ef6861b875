#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <random>

#include "common/net/blackouts.h"
#include "common/net/conditions.h"
#include "common/net/framing.h"
#include "common/net/packet.h"

namespace covey::net {

/// Emulates one direction of a link with loss, delay, jitter and limited bandwidth. It does no I/O
/// and has no clock.
///
/// A packet is delayed, and then waits its turn at the bandwidth limit. In that order, a queue adds
/// no reordering to that of the jitter. A packet that is lost takes its turn too, as on a radio.
class Emulator {
 public:
  /// Each directed link draws its own random numbers from the seed.
  Emulator(Conditions conditions, std::uint64_t seed, MemberId from, MemberId to,
           Framing framing = Framing::kZeroMq);

  /// Puts a packet on the link. Returns false if it is lost.
  bool push(Packet packet, Seconds now);

  /// Returns the next packet that has crossed the link by `now`, or nullopt.
  std::optional<Packet> pop(Seconds now);

  /// Returns when pop() may next have a packet, or kForever.
  Seconds deadline() const;

  /// Returns what a TCP link can take next. Where the size of a packet matters, a chunk is one TCP
  /// segment. A value waits until the bandwidth has caught up with all earlier packets, and while
  /// the link holds too much.
  Capacity capacity() const;

 private:
  struct InFlight {
    Packet packet;
    bool is_lost = false;
  };

  Seconds transmission_time(const Packet& packet) const;

  Framing framing_;
  Conditions conditions_;
  std::mt19937_64 random_;
  Blackouts blackouts_;
  /// The packets in flight, keyed by the time at which their delay ends.
  std::multimap<Seconds, InFlight> packets_;
  std::size_t bytes_held_ = 0;
  Seconds busy_until_{0};
  /// When all that was pushed would have crossed, were there no delay.
  Seconds booked_until_{0};
};

}  // namespace covey::net
