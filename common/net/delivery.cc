#include "common/net/delivery.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// Acknowledging this many chunks without delay keeps a long message's window moving.
constexpr std::size_t kChunksPerAck = kWindowChunks / 8;

}  // namespace

Delivery::Delivery(const DeliveryOptions& options)
    : sender_(options), ack_delay_(options.ack_delay) {}

void Delivery::send(Channel channel, Message message, Phase phase) {
  sender_.push(channel, std::move(message), phase);
}

bool Delivery::receive(const Envelope& envelope, Seconds now) {
  if (!sender_.acknowledge(envelope.ack, now)) return false;
  if (envelope.chunk) {
    if (!receiver_.accept(std::move(*envelope.chunk))) return false;
    const bool urgent = ++unacknowledged_ >= kChunksPerAck || receiver_.has_gap();
    ack_time_ = std::min(ack_time_, urgent ? now : now + ack_delay_);
  }
  if (envelope.probe != 0) {
    echo_ = std::max(echo_, envelope.probe);
    ack_time_ = now;
  }
  return true;
}

std::optional<Packet> Delivery::poll(Seconds now, std::size_t max_chunk_bytes) {
  if (const std::optional<Sender::Transmission> next = sender_.next_chunk(now, max_chunk_bytes)) {
    const Envelope envelope{.chunk = next->chunk, .ack = take_acknowledgement()};
    return Packet{encode(envelope), next->phase, next->is_resend};
  }
  if (now < deadline()) return std::nullopt;
  return Packet{encode(Envelope{.ack = take_acknowledgement(), .probe = sender_.next_probe(now)})};
}

Seconds Delivery::deadline() const {
  return sender_.has_chunk() ? Seconds::zero() : std::min(ack_time_, sender_.probe_time());
}

Acknowledgement Delivery::take_acknowledgement() {
  Acknowledgement ack = receiver_.acknowledgement();
  ack.echo = std::exchange(echo_, 0);
  ack_time_ = kForever;
  unacknowledged_ = 0;
  return ack;
}

}  // namespace covey::net
