#include "common/net/envelope.h"

#include <climits>
#include <utility>

#include "common/base/bit_mask.h"
#include "covey/v1/envelope.pb.h"

namespace covey::net {
namespace {

bool parse(std::string_view bytes, google::protobuf::MessageLite& wire) {
  return bytes.size() <= kMaxPacketBytes &&
         wire.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

bool within_limits(const v1::Envelope& wire) {
  const std::size_t size = wire.payload().size();
  return wire.channel() <= static_cast<std::uint32_t>(Channel::kLive) && size <= kChunkBytes &&
         wire.remaining() <= kMaxMessageBytes - size && (wire.sequence() != 0 || size == 0) &&
         wire.ack_beyond().size() * CHAR_BIT <= kWindowChunks;
}

bool within_limits(const v1::Value& wire) {
  return wire.serial() != 0 && wire.topic() < kMaxTopics &&
         wire.payload().size() <= kMaxPublishedBytes;
}

bool concerns_delivery(const v1::Envelope& wire) {
  return wire.sequence() != 0 || wire.ack_through() != 0 || !wire.ack_beyond().empty() ||
         wire.probe() != 0 || wire.echo() != 0;
}

bool is_valid(const v1::Envelope& wire) {
  if (!within_limits(wire)) return false;
  if (wire.other_case() == v1::Envelope::OTHER_NOT_SET) return concerns_delivery(wire);
  return !concerns_delivery(wire) && (!wire.has_value() || within_limits(wire.value()));
}

void write_value(const Value& value, v1::Value& wire) {
  wire.set_serial(value.serial);
  wire.set_topic(value.topic);
  wire.set_hops(value.message.hops);
  wire.set_payload(value.message.payload);
}

Value take_value(v1::Value& wire) {
  return {wire.serial(), wire.topic(), {wire.hops(), std::move(*wire.mutable_payload())}};
}

void write_relayed(const Relayed& relayed, v1::Relayed& wire) {
  wire.set_origin(relayed.origin.member_id);
  wire.set_incarnation(relayed.origin.incarnation);
  wire.set_destination(relayed.destination);
  wire.set_relays(relayed.relays);
  wire.set_packet(relayed.packet);
  wire.set_is_expendable(relayed.is_expendable);
}

Relayed take_relayed(v1::Relayed& wire) {
  return {{wire.origin(), wire.incarnation()},
          wire.destination(),
          wire.relays(),
          std::move(*wire.mutable_packet()),
          wire.is_expendable()};
}

}  // namespace

bool Acknowledgement::covers(std::uint64_t sequence) const {
  if (sequence <= through) return true;
  return has_bit(beyond, sequence - through - 1);
}

void Acknowledgement::add(std::uint64_t sequence) { set_bit(beyond, sequence - through - 1); }

std::string encode(const Greeting& greeting) {
  v1::Greeting wire;
  wire.set_version(greeting.version);
  wire.set_team_id(greeting.team_id);
  wire.set_from(greeting.from);
  wire.set_to(greeting.to);
  wire.set_incarnation(greeting.incarnation);
  wire.set_config(greeting.config);
  return wire.SerializeAsString();
}

std::string encode(const Envelope& envelope) {
  v1::Envelope wire;
  if (const Chunk* chunk = envelope.chunk.get()) {
    wire.set_sequence(chunk->sequence);
    wire.set_channel(static_cast<std::uint32_t>(chunk->channel));
    wire.set_hops(chunk->hops);
    wire.set_remaining(chunk->remaining);
    wire.set_payload(chunk->payload);
  }
  wire.set_ack_through(envelope.ack.through);
  wire.set_ack_beyond(envelope.ack.beyond);
  wire.set_echo(envelope.ack.echo);
  wire.set_probe(envelope.probe);
  wire.set_epoch(envelope.epoch);
  if (envelope.value) write_value(*envelope.value, *wire.mutable_value());
  if (envelope.heartbeat) wire.set_heartbeat(*envelope.heartbeat);
  if (envelope.config) wire.set_config(*envelope.config);
  if (envelope.relayed) write_relayed(*envelope.relayed, *wire.mutable_relayed());
  return wire.SerializeAsString();
}

std::optional<Greeting> decode_greeting(std::string_view bytes) {
  v1::Greeting wire;
  if (!parse(bytes, wire)) return std::nullopt;
  return Greeting{wire.version(), wire.team_id(),     wire.from(),
                  wire.to(),      wire.incarnation(), wire.config()};
}

std::optional<Envelope> decode_envelope(std::string_view bytes) {
  v1::Envelope wire;
  if (!parse(bytes, wire) || !is_valid(wire)) return std::nullopt;
  Envelope envelope{.ack = {wire.ack_through(), wire.ack_beyond(), wire.echo()},
                    .probe = wire.probe(),
                    .epoch = wire.epoch()};
  if (wire.has_value()) envelope.value = take_value(*wire.mutable_value());
  if (wire.other_case() == v1::Envelope::kHeartbeat) envelope.heartbeat = wire.heartbeat();
  if (wire.other_case() == v1::Envelope::kConfig) envelope.config = wire.config();
  if (wire.has_relayed()) envelope.relayed = take_relayed(*wire.mutable_relayed());
  if (wire.sequence() != 0) {
    envelope.chunk = std::make_shared<Chunk>(Chunk{.sequence = wire.sequence(),
                                                   .channel = static_cast<Channel>(wire.channel()),
                                                   .hops = wire.hops(),
                                                   .remaining = wire.remaining(),
                                                   .payload = std::move(*wire.mutable_payload())});
  }
  return envelope;
}

}  // namespace covey::net
