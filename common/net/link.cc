#include "common/net/link.h"

#include <utility>

namespace covey::net {

void Link::push(Packet packet, Seconds now) {
  const std::size_t size = ledger_.on_wire(packet.bytes.size());
  const std::optional<Phase> phase = packet.phase;
  if (!emulator_.push(std::move(packet), now)) row(phase).dropped += size;
}

std::string Link::book(Packet packet) {
  const std::size_t size = ledger_.on_wire(packet.bytes.size());
  TrafficRow& booked = row(packet.phase);
  ++booked.messages;
  booked.sent += size;
  if (packet.is_resend) booked.resent += size;
  return std::move(packet.bytes);
}

TrafficRow& Link::row(std::optional<Phase> phase) {
  return ledger_.row(phase.value_or(ledger_.phase()), peer_);
}

}  // namespace covey::net
