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

void Link::publish(Topic topic, Message message) {
  publisher_.put(topic, std::move(message), ledger_.phase());
}

void Link::hurry(Seconds now) {
  delivery_.hurry(now);
  publisher_.clear();
}

Link::Received Link::receive(std::string_view packet, Seconds now) {
  row().received += framed_size(packet.size());
  std::optional<Envelope> envelope = decode_envelope(packet);
  if (envelope && envelope->value) {
    if (!subscriber_.admit(*envelope->value)) return {};
    return {.value = std::move(envelope->value)};
  }
  if (!envelope || !delivery_.receive(*envelope, now)) ledger_.reject();
  return {.messages = delivery_.take_arrivals()};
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
    std::optional<Packet> packet = next_packet(now);
    if (!packet) return std::nullopt;
    const std::size_t size = framed_size(packet->bytes.size());
    const std::optional<Phase> phase = packet->phase;
    if (!emulator_.push(std::move(*packet), now)) row(phase).dropped += size;
  }
}

Seconds Link::deadline() const {
  const Seconds value_time = publisher_.idle() ? kForever : emulator_.room_time();
  return std::min({delivery_.deadline(), emulator_.deadline(), value_time});
}

/// Values take only the room that delivery leaves, and wait where a newer one can replace them.
std::optional<Packet> Link::next_packet(Seconds now) {
  if (std::optional<Packet> packet = delivery_.poll(now)) return packet;
  return now < emulator_.room_time() ? std::nullopt : publisher_.next();
}

TrafficRow& Link::row(std::optional<Phase> phase) {
  return ledger_.row(phase.value_or(ledger_.phase()), peer_);
}

}  // namespace covey::net
