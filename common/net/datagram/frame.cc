#include "common/net/datagram/frame.h"

#include <algorithm>
#include <utility>

#include "common/base/bit_mask.h"
#include "common/net/datagram/erasure_code.h"
#include "common/net/envelope.h"
#include "covey/v1/datagram.pb.h"

namespace covey::net {
namespace {

constexpr Seconds kAckDelayUnit{0.0002};
constexpr Seconds kMaxReportedDelay{3600};

void write_ack(const DatagramAck& ack, v1::Frame& wire) {
  wire.set_ack_largest(ack.largest);
  wire.set_ack_missing(ack.missing);
  wire.set_ack_delay(
      static_cast<std::uint32_t>(std::min(ack.delay, kMaxReportedDelay) / kAckDelayUnit));
}

bool is_valid(const Shard& shard) {
  if (shard.block == 0) return shard.index == 0 && shard.block_bytes == shard.bytes.size();
  return shard.index < kShardIndices && shard.block_bytes <= kMaxPacketBytes &&
         shard.bytes.size() == BlockShape(shard.block_bytes).shard_bytes;
}

}  // namespace

bool DatagramAck::covers(std::uint64_t number) const {
  if (number >= largest) return number == largest;
  return largest - number <= kNumberWindow && !has_bit(missing, largest - 1 - number);
}

std::string encode(const Frame& frame) {
  v1::Frame wire;
  write_ack(frame.ack, wire);
  if (const std::optional<Shard>& shard = frame.shard) {
    wire.set_block(shard->block);
    wire.set_index(shard->index);
    if (shard->block_bytes != shard->bytes.size())
      wire.set_block_bytes(static_cast<std::uint32_t>(shard->block_bytes));
    wire.set_shard(shard->bytes);
  }
  wire.set_wants_ack(frame.wants_ack);
  wire.set_forget_below(frame.forget_below);
  wire.set_is_goodbye(frame.is_goodbye);
  wire.set_is_too_narrow(frame.is_too_narrow);
  return wire.SerializeAsString();
}

std::optional<Frame> decode_frame(std::string_view bytes) {
  v1::Frame wire;
  if (bytes.size() > kMaxFrameBytes ||
      !wire.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ||
      wire.ack_missing().size() > mask_size(kNumberWindow)) {
    return std::nullopt;
  }
  Frame frame{.ack = {wire.ack_largest(), wire.ack_missing(), wire.ack_delay() * kAckDelayUnit},
              .wants_ack = wire.wants_ack(),
              .forget_below = wire.forget_below(),
              .is_goodbye = wire.is_goodbye(),
              .is_too_narrow = wire.is_too_narrow()};
  if (wire.shard().empty()) return wire.block() == 0 ? std::optional(frame) : std::nullopt;
  const std::size_t block_bytes = wire.block_bytes() > 0 ? wire.block_bytes() : wire.shard().size();
  frame.shard = {wire.block(), wire.index(), block_bytes, std::move(*wire.mutable_shard())};
  return is_valid(*frame.shard) ? std::optional(std::move(frame)) : std::nullopt;
}

}  // namespace covey::net
