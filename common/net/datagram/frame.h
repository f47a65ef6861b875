#pragma once

// The Frame of proto/covey/v1/datagram.proto, which documents its fields, and its limits.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/conditions.h"

namespace covey::net {

/// The most UDP payload that every IPv6 link carries without splitting it.
inline constexpr std::size_t kMaxDatagramBytes = 1232;
/// What is left of a datagram after the longest header and the authentication tag.
inline constexpr std::size_t kMaxFrameBytes = kMaxDatagramBytes - 26;
/// What is left of a frame after its other fields, apart from the acknowledgement.
inline constexpr std::size_t kMaxShardBytes = kMaxFrameBytes - 26;
/// A block has this many different shards. It is the size of the erasure code's field.
inline constexpr std::uint32_t kShardIndices = 256;
/// How far below the highest number a datagram is still accepted and acknowledged.
inline constexpr std::uint64_t kNumberWindow = 2048;
/// How many blocks a sender may run ahead of its oldest incomplete one.
inline constexpr std::uint64_t kBlockWindow = 256;
/// How long an acknowledgement that was not asked for waits to share a datagram.
inline constexpr Seconds kDatagramAckDelay{0.05};

/// Tells a sender which of its recent datagrams have arrived.
struct DatagramAck {
  std::uint64_t largest = 0;
  std::string missing;
  Seconds delay{0};

  bool covers(std::uint64_t number) const;
};

/// One datagram's share of a packet.
struct Shard {
  /// Zero for an expendable packet, which is whole in `bytes`.
  std::uint64_t block = 0;
  std::uint32_t index = 0;
  std::size_t block_bytes = 0;
  std::string bytes;
};

struct Frame {
  DatagramAck ack;
  std::optional<Shard> shard;
  bool wants_ack = false;
  std::uint64_t forget_below = 0;
  bool is_goodbye = false;
  bool is_too_narrow = false;

  /// Returns whether the recipient must acknowledge this frame, sooner or later.
  bool elicits_ack() const { return shard || wants_ack; }
};

/// Two encoded frames, joined, decode as one that has the fields of both.
std::string encode(const Frame& frame);

/// Returns nullopt if the bytes are malformed or break one of the protocol's limits.
std::optional<Frame> decode_frame(std::string_view bytes);

}  // namespace covey::net
