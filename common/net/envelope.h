#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/membership/epoch.h"
#include "common/net/transport.h"

// The structures of proto/covey/v1/envelope.proto, which documents their fields, and their limits.

namespace covey::net {

inline constexpr std::uint32_t kProtocolVersion = 3;

inline constexpr std::size_t kMaxMessageBytes = std::size_t{1} << 30;
inline constexpr std::size_t kChunkBytes = std::size_t{128} << 10;
inline constexpr std::size_t kMaxPacketBytes = kChunkBytes + 256;
static_assert(kMaxPublishedBytes <= kChunkBytes, "a value must fit in one packet");
/// How many chunks a sender may run ahead of its oldest unacknowledged one: up to 32 MiB.
inline constexpr std::size_t kWindowChunks = 256;

/// The sender id in the greeting of a status client, which is not a member and only asks for
/// status.
inline constexpr MemberId kStatusClient = 0xFFFF;

/// Identifies the two ends of a connection or a session. It crosses the wire once, in the
/// handshake, and holds for every packet that follows.
struct Greeting {
  std::uint32_t version = kProtocolVersion;
  std::uint64_t team_id = 0;
  MemberId from = 0;
  MemberId to = 0;
  Incarnation incarnation = 1;
  std::uint32_t config = 0;

  bool operator==(const Greeting&) const = default;
};

/// Up to kChunkBytes of a reliable message.
struct Chunk {
  std::uint64_t sequence = 0;
  Channel channel = Channel::kNeighbour;
  std::uint32_t hops = 0;
  std::uint64_t remaining = 0;
  std::string payload;
};

/// Tells a sender which chunks have arrived: all up to `through`, and those in the bitmap `beyond`.
struct Acknowledgement {
  std::uint64_t through = 0;
  std::string beyond;
  std::uint64_t echo = 0;

  bool covers(std::uint64_t sequence) const;
  /// Marks a chunk as arrived. `sequence` must be greater than `through`.
  void add(std::uint64_t sequence);
};

/// A published value. It is never resent, and a higher `serial` on its topic supersedes it.
struct Value {
  std::uint64_t serial = 0;
  Topic topic = 0;
  Message message;
};

/// An encoded envelope on its way between two members that have no direct link.
struct Relayed {
  Participant origin;
  MemberId destination = 0;
  std::uint32_t relays = 0;
  std::string packet;
  bool is_expendable = false;
};

/// The contents of one packet: any of a chunk, an acknowledgement and a probe, or else one of the
/// optional fields.
struct Envelope {
  /// Null if the packet has no chunk. Shared, so that a sender keeps it for resending without a
  /// copy.
  std::shared_ptr<Chunk> chunk;
  Acknowledgement ack;
  std::uint64_t probe = 0;
  EpochId epoch = kFirstEpoch;
  std::optional<Value> value;
  std::optional<std::string> heartbeat;
  std::optional<std::string> config;
  std::optional<Relayed> relayed;
};

std::string encode(const Greeting& greeting);
std::string encode(const Envelope& envelope);

/// Returns nullopt if the bytes are malformed or too long.
std::optional<Greeting> decode_greeting(std::string_view bytes);
/// Returns nullopt if the bytes are malformed or break one of the protocol's limits.
std::optional<Envelope> decode_envelope(std::string_view bytes);

}  // namespace covey::net
