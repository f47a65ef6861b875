#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/delivery.h"
#include "common/net/emulator.h"
#include "common/net/ledger.h"
#include "common/net/newest.h"

namespace covey::net {

/// All between a process's messages and its socket to one peer: delivery and published values,
/// the emulator below them, and the booking of all three. It does no I/O and has no clock.
class Link {
 public:
  /// What one packet brings: the messages that it completes, or a value that is news.
  struct Received {
    std::vector<Arrival> messages;
    std::optional<Value> value;
  };

  /// The ledger must outlive the link.
  Link(const Conditions& conditions, std::uint64_t seed, Rank self, Rank peer, Ledger& ledger);

  const Delivery& delivery() const { return delivery_; }

  void send(Channel channel, Message message);
  void publish(Topic topic, Message message);

  /// For closing: hurries delivery, and abandons the values not yet sent.
  void hurry(Seconds now);

  /// Takes a packet from the socket.
  Received receive(std::string_view packet, Seconds now);

  /// The next packet for the socket, booked as sent.
  std::optional<std::string> poll(Seconds now);

  /// When poll() should next be called, or kForever.
  Seconds deadline() const;

 private:
  std::optional<Packet> next_packet(Seconds now);
  TrafficRow& row(std::optional<Phase> phase = std::nullopt);

  Rank peer_;
  Ledger& ledger_;
  Delivery delivery_;
  Publisher publisher_;
  Subscriber subscriber_;
  Emulator emulator_;
};

}  // namespace covey::net
