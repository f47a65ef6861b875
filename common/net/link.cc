#include "common/net/link.h"

#include <algorithm>
#include <utility>

namespace covey::net {

// TCP keeps packets in order, so the emulator's jitter is the only source of reordering.
Link::Link(const Conditions& conditions, std::uint64_t seed, Rank self, Rank peer, Ledger& ledger)
    : peer_(peer),
      ledger_(ledger),
      delivery_({.round_trip = 2 * conditions.delay, .reordering = 2 * conditions.jitter}),
      emulator_(conditions, seed, self, peer) {}

void Link::send(Channel channel, Message message) {
  delivery_.send(channel, std::move(message), ledger_.phase());
}

std::vector<Arrival> Link::receive(std::string_view packet, Seconds now) {
  row().received += framed_size(packet.size());
  if (!delivery_.receive(packet, now)) ledger_.reject();
  return delivery_.take_arrivals();
}

std::optional<std::string> Link::poll(Seconds now) {
  while (true) {
    if (std::optional<Packet> packet = emulator_.pop(now)) {
      const std::size_t size = framed_size(packet->bytes.size());
      TrafficRow& booked = row(packet->phase);
      ++booked.messages;
      booked.sent += size;
      if (packet->is_resend) booked.resent += size;
      return std::move(packet->bytes);
    }
    std::optional<Packet> packet = delivery_.poll(now);
    if (!packet) return std::nullopt;
    const std::size_t size = framed_size(packet->bytes.size());
    const std::optional<Phase> phase = packet->phase;
    if (!emulator_.push(std::move(*packet), now)) row(phase).dropped += size;
  }
}

Seconds Link::deadline() const { return std::min(delivery_.deadline(), emulator_.deadline()); }

TrafficRow& Link::row(std::optional<Phase> phase) {
  return ledger_.row(phase.value_or(ledger_.phase()), peer_);
}

}  // namespace covey::net
