#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/transport.h"

// The structures of proto/covey/v1/envelope.proto, which documents their fields, and their limits.

namespace covey::net {

inline constexpr std::uint32_t kProtocolVersion = 1;

inline constexpr std::size_t kMaxMessageBytes = std::size_t{1} << 30;
inline constexpr std::size_t kChunkBytes = std::size_t{128} << 10;
inline constexpr std::size_t kMaxPacketBytes = kChunkBytes + 256;
static_assert(kMostPublishedBytes <= kChunkBytes, "a value must fit in one packet");
/// How far a sender may run ahead of its oldest unacknowledged chunk: up to 32 MiB.
inline constexpr std::size_t kWindowChunks = 256;

struct Greeting {
  std::uint32_t version = kProtocolVersion;
  std::uint64_t team_id = 0;
  Rank from = 0;
  Rank to = 0;

  bool operator==(const Greeting&) const = default;
};

struct Chunk {
  std::uint64_t sequence = 0;
  Channel channel = Channel::kNeighbour;
  std::optional<std::uint32_t> epoch;
  std::uint32_t hops = 0;
  std::uint64_t remaining = 0;
  std::string payload;
};

struct Acknowledgement {
  std::uint64_t through = 0;
  std::string beyond;
  std::uint64_t echo = 0;

  bool covers(std::uint64_t sequence) const;
  /// Adds a chunk later than `through`.
  void add(std::uint64_t sequence);
};

struct Value {
  std::uint64_t serial = 0;
  Topic topic = 0;
  Message message;
};

struct Envelope {
  /// May be null. Shared, so that a sender keeps it for resending without a copy.
  std::shared_ptr<Chunk> chunk;
  Acknowledgement ack;
  std::uint64_t probe = 0;
  std::optional<Value> value;
};

std::string encode(const Greeting& greeting);
std::string encode(const Envelope& envelope);

/// Nothing if the bytes are malformed or break a limit.
std::optional<Greeting> decode_greeting(std::string_view bytes);
std::optional<Envelope> decode_envelope(std::string_view bytes);

/// What a packet occupies on a TCP connection, with ZeroMQ's frame header.
constexpr std::size_t framed_size(std::size_t bytes) { return bytes + (bytes <= 255 ? 2 : 9); }

}  // namespace covey::net
