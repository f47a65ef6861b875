#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/net/emulator.h"
#include "common/net/ledger.h"

namespace covey::net {

/// The way out to one peer's socket: the emulator, and the booking of what passes through it. It
/// does no I/O and has no clock.
class Link {
 public:
  /// The ledger must outlive the link.
  Link(const Conditions& conditions, std::uint64_t seed, Rank self, Rank peer, Ledger& ledger)
      : peer_(peer), ledger_(ledger), emulator_(conditions, seed, self, peer) {}

  /// The next packet for the socket, booked as sent. It draws on `source`, which returns an
  /// optional Packet, until one has crossed the emulator or there are no more.
  template <class Source>
  std::optional<std::string> poll(Seconds now, Source source) {
    while (true) {
      if (std::optional<Packet> packet = emulator_.pop(now)) return book(std::move(*packet));
      std::optional<Packet> packet = source();
      if (!packet) return std::nullopt;
      push(std::move(*packet), now);
    }
  }

  void push(Packet packet, Seconds now);

  /// Those of the emulator.
  Seconds deadline() const { return emulator_.deadline(); }
  Seconds room_time() const { return emulator_.room_time(); }

 private:
  std::string book(Packet packet);
  TrafficRow& row(std::optional<Phase> phase);

  Rank peer_;
  Ledger& ledger_;
  Emulator emulator_;
};

}  // namespace covey::net
