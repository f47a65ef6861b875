#include "common/net/link.h"

#include <climits>
#include <cmath>
#include <utility>

namespace covey::net {
namespace {

constexpr Seconds kRateMemory{2};

}  // namespace

void Link::push(Packet packet, Seconds now) {
  const std::size_t size = framed_size(packet.bytes.size(), framing_);
  const std::optional<Phase> phase = packet.phase;
  if (!emulator_.push(std::move(packet), now)) row(phase).dropped += size;
}

void Link::count_sent(const Packet& packet, Seconds now) {
  const std::size_t size = framed_size(packet.bytes.size(), framing_);
  TrafficRow& booked = row(packet.phase);
  ++booked.messages;
  booked.sent += size;
  if (packet.is_resend) booked.resent += size;
  if (!packet.is_handshake)
    (framing_ == Framing::kDatagram ? booked.used_udp : booked.used_tcp) = true;
  rate_ = recent_rate(now) + static_cast<double>(size * CHAR_BIT) / kRateMemory.count();
  rate_time_ = now;
}

double Link::recent_rate(Seconds now) const {
  return rate_ * std::exp((rate_time_ - now) / kRateMemory);
}

TrafficRow& Link::row(std::optional<Phase> phase) {
  return ledger_.row(phase.value_or(ledger_.phase()), peer_);
}

}  // namespace covey::net
