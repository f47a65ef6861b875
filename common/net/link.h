#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/delivery.h"
#include "common/net/emulator.h"
#include "common/net/ledger.h"

namespace covey::net {

/// All between a process's messages and its socket to one peer: delivery, the emulator below it,
/// and the booking of both. It does no I/O and has no clock.
class Link {
 public:
  /// The ledger must outlive the link.
  Link(const Conditions& conditions, std::uint64_t seed, Rank self, Rank peer, Ledger& ledger);

  Delivery& delivery() { return delivery_; }
  const Delivery& delivery() const { return delivery_; }

  void send(Channel channel, Message message);

  /// Takes a packet from the socket, and returns the messages that it completes.
  std::vector<Arrival> receive(std::string_view packet, Seconds now);

  /// The next packet for the socket, booked as sent.
  std::optional<std::string> poll(Seconds now);

  /// When poll() should next be called, or kForever.
  Seconds deadline() const;

 private:
  TrafficRow& row(std::optional<Phase> phase = std::nullopt);

  Rank peer_;
  Ledger& ledger_;
  Delivery delivery_;
  Emulator emulator_;
};

}  // namespace covey::net
