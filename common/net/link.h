#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/net/emulator.h"
#include "common/net/ledger.h"

namespace covey::net {

/// The outgoing link to one peer: passes packets through the network emulator, and counts them in
/// the ledger. It does no I/O and has no clock.
class Link {
 public:
  /// The ledger must outlive the link.
  Link(const Conditions& conditions, std::uint64_t seed, MemberId self, MemberId peer,
       Ledger& ledger)
      : peer_(peer), ledger_(ledger), emulator_(conditions, seed, self, peer) {}

  /// Returns the next packet for the socket, counted as sent, or nullopt. It calls `source`, which
  /// returns an optional Packet, until one has crossed the emulator or there are no more.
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

  /// Returns when the next packet will have crossed the emulator, or kForever.
  Seconds deadline() const { return emulator_.deadline(); }
  /// Returns the earliest time to push a low-priority packet; see Emulator::room_time().
  Seconds room_time() const { return emulator_.room_time(); }

 private:
  std::string book(Packet packet);
  TrafficRow& row(std::optional<Phase> phase);

  MemberId peer_;
  Ledger& ledger_;
  Emulator emulator_;
};

}  // namespace covey::net
