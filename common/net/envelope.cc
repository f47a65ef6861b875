#include "common/net/envelope.h"

#include <climits>
#include <utility>

#include "covey/v1/envelope.pb.h"

namespace covey::net {
namespace {

bool parse(std::string_view bytes, google::protobuf::MessageLite& wire) {
  return bytes.size() <= kMaxPacketBytes &&
         wire.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

bool within_limits(const v1::Envelope& wire) {
  const std::size_t size = wire.payload().size();
  return wire.channel() <= static_cast<std::uint32_t>(Channel::kFromHub) && size <= kChunkBytes &&
         wire.remaining() <= kMaxMessageBytes - size && (wire.sequence() != 0 || size == 0) &&
         wire.ack_beyond().size() * CHAR_BIT <= kWindowChunks;
}

bool within_limits(const v1::Value& wire) {
  return wire.serial() != 0 && wire.topic() < kMostTopics &&
         wire.payload().size() <= kMostPublishedBytes;
}

bool concerns_delivery(const v1::Envelope& wire) {
  return wire.sequence() != 0 || wire.ack_through() != 0 || !wire.ack_beyond().empty() ||
         wire.probe() != 0 || wire.echo() != 0;
}

bool is_valid(const v1::Envelope& wire) {
  if (!within_limits(wire)) return false;
  if (!wire.has_value()) return concerns_delivery(wire);
  return within_limits(wire.value()) && !concerns_delivery(wire);
}

void write_value(const Value& value, v1::Value& wire) {
  wire.set_serial(value.serial);
  wire.set_topic(value.topic);
  wire.set_epoch(value.message.epoch);
  wire.set_hops(value.message.hops);
  wire.set_payload(value.message.payload);
}

Value take_value(v1::Value& wire) {
  return {
      wire.serial(), wire.topic(), {wire.epoch(), wire.hops(), std::move(*wire.mutable_payload())}};
}

}  // namespace

bool Acknowledgement::covers(std::uint64_t sequence) const {
  if (sequence <= through) return true;
  const std::uint64_t bit = sequence - through - 1;
  return bit / CHAR_BIT < beyond.size() && (beyond[bit / CHAR_BIT] & (1 << bit % CHAR_BIT)) != 0;
}

void Acknowledgement::add(std::uint64_t sequence) {
  const std::uint64_t bit = sequence - through - 1;
  if (bit / CHAR_BIT >= beyond.size()) beyond.resize(bit / CHAR_BIT + 1);
  beyond[bit / CHAR_BIT] |= static_cast<char>(1 << bit % CHAR_BIT);
}

std::string encode(const Greeting& greeting) {
  v1::Greeting wire;
  wire.set_version(greeting.version);
  wire.set_team_id(greeting.team_id);
  wire.set_from(greeting.from);
  wire.set_to(greeting.to);
  return wire.SerializeAsString();
}

std::string encode(const Envelope& envelope) {
  v1::Envelope wire;
  if (const Chunk* chunk = envelope.chunk.get()) {
    wire.set_sequence(chunk->sequence);
    wire.set_channel(static_cast<std::uint32_t>(chunk->channel));
    if (chunk->epoch) wire.set_epoch(*chunk->epoch);
    wire.set_hops(chunk->hops);
    wire.set_remaining(chunk->remaining);
    wire.set_payload(chunk->payload);
  }
  wire.set_ack_through(envelope.ack.through);
  wire.set_ack_beyond(envelope.ack.beyond);
  wire.set_echo(envelope.ack.echo);
  wire.set_probe(envelope.probe);
  if (envelope.value) write_value(*envelope.value, *wire.mutable_value());
  return wire.SerializeAsString();
}

std::optional<Greeting> decode_greeting(std::string_view bytes) {
  v1::Greeting wire;
  if (!parse(bytes, wire)) return std::nullopt;
  return Greeting{wire.version(), wire.team_id(), wire.from(), wire.to()};
}

std::optional<Envelope> decode_envelope(std::string_view bytes) {
  v1::Envelope wire;
  if (!parse(bytes, wire) || !is_valid(wire)) return std::nullopt;
  if (wire.has_value()) return Envelope{.value = take_value(*wire.mutable_value())};
  Envelope envelope{.ack = {wire.ack_through(), wire.ack_beyond(), wire.echo()},
                    .probe = wire.probe()};
  if (wire.sequence() != 0) {
    envelope.chunk = std::make_shared<Chunk>(
        Chunk{.sequence = wire.sequence(),
              .channel = static_cast<Channel>(wire.channel()),
              .epoch = wire.has_epoch() ? std::optional(wire.epoch()) : std::nullopt,
              .hops = wire.hops(),
              .remaining = wire.remaining(),
              .payload = std::move(*wire.mutable_payload())});
  }
  return envelope;
}

}  // namespace covey::net
