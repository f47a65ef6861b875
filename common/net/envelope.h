#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/epoch.h"
#include "common/net/transport.h"

// The structures of proto/covey/v1/envelope.proto, which documents their fields, and their limits.

namespace covey::net {

inline constexpr std::uint32_t kProtocolVersion = 2;

inline constexpr std::size_t kMaxMessageBytes = std::size_t{1} << 30;
inline constexpr std::size_t kChunkBytes = std::size_t{128} << 10;
inline constexpr std::size_t kMaxPacketBytes = kChunkBytes + 256;
static_assert(kMostPublishedBytes <= kChunkBytes, "a value must fit in one packet");
/// How far a sender may run ahead of its oldest unacknowledged chunk: up to 32 MiB.
inline constexpr std::size_t kWindowChunks = 256;

/// In place of the sender's rank, for one who only asks how a member is getting on.
inline constexpr Rank kOnlooker = 0xFFFF;

struct Greeting {
  std::uint32_t version = kProtocolVersion;
  std::uint64_t team_id = 0;
  Rank from = 0;
  Rank to = 0;
  Incarnation incarnation = 1;
  std::uint32_t terms = 0;

  bool operator==(const Greeting&) const = default;
};

struct Chunk {
  std::uint64_t sequence = 0;
  Channel channel = Channel::kNeighbour;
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

struct Relayed {
  Seat origin;
  Rank destination = 0;
  std::uint32_t relays = 0;
  std::string packet;
};

struct Envelope {
  /// May be null. Shared, so that a sender keeps it for resending without a copy.
  std::shared_ptr<Chunk> chunk;
  Acknowledgement ack;
  std::uint64_t probe = 0;
  EpochId epoch = kFirstEpoch;
  std::optional<Value> value;
  std::optional<std::string> beat;
  std::optional<std::string> terms;
  std::optional<Relayed> relayed;
};

std::string encode(const Greeting& greeting);
std::string encode(const Envelope& envelope);

/// Nothing if the bytes are malformed or break a limit.
std::optional<Greeting> decode_greeting(std::string_view bytes);
std::optional<Envelope> decode_envelope(std::string_view bytes);

/// What a packet occupies on a TCP connection, with ZeroMQ's frame header and CURVE's box.
constexpr std::size_t framed_size(std::size_t bytes, bool is_encrypted = false) {
  constexpr std::size_t kBoxBytes = 33;
  if (is_encrypted) bytes += kBoxBytes;
  return bytes + (bytes <= 255 ? 2 : 9);
}

}  // namespace covey::net
