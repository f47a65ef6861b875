#pragma once

#include <cstdint>
#include <optional>

#include "common/net/emulator.h"
#include "common/net/ledger.h"

namespace covey::net {

/// The outgoing link to one peer by one transport: passes packets through the network emulator, and
/// counts them in the ledger. It does no I/O and has no clock.
class Link {
 public:
  /// The ledger must outlive the link.
  Link(const Conditions& conditions, std::uint64_t seed, MemberId self, MemberId peer,
       Ledger& ledger, Framing framing = Framing::kZeroMq)
      : peer_(peer),
        ledger_(ledger),
        framing_(framing),
        emulator_(conditions, seed, self, peer, framing) {}

  /// Returns the next packet for the socket, counted as sent, or nullopt. It calls `source`, which
  /// returns an optional Packet, until one has crossed the emulator or there are no more.
  template <class Source>
  std::optional<Packet> poll(Seconds now, Source source) {
    while (true) {
      if (std::optional<Packet> packet = emulator_.pop(now)) {
        count_sent(*packet, now);
        return packet;
      }
      std::optional<Packet> packet = source();
      if (!packet) return std::nullopt;
      push(std::move(*packet), now);
    }
  }

  void push(Packet packet, Seconds now);
  /// Counts a packet as sent. Call it for one that bypasses the emulator.
  void count_sent(const Packet& packet, Seconds now);

  /// Returns when the next packet will have crossed the emulator, or kForever.
  Seconds deadline() const { return emulator_.deadline(); }
  /// Returns what a TCP link can take next.
  Capacity capacity() const { return emulator_.capacity(); }

  /// Returns the bits sent in a second, on average over the last few.
  double recent_rate(Seconds now) const;

 private:
  TrafficRow& row(std::optional<Phase> phase);

  MemberId peer_;
  Ledger& ledger_;
  Framing framing_;
  Emulator emulator_;
  double rate_ = 0;
  Seconds rate_time_{0};
};

}  // namespace covey::net
