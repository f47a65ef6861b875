#pragma once

// The structures of proto/covey/v1/live.proto, which documents their fields.

#include <cstdint>
#include <optional>

#include "deploy/live/offers.h"

namespace covey {

namespace v1 {
class Standing;
class Summons;
}  // namespace v1

struct Standing {
  std::uint32_t epoch = 0;
  std::optional<Key> horizon;
  bool is_closed = false;
  bool has_news = false;
  Tallies tallies;
  /// Of the message that brought it.
  std::uint32_t hops = 0;
};

enum class Purpose : std::uint8_t {
  kUpdate,  ///< Work in the news, roughly and in few hops.
  kProof,   ///< There has been none for a while: converge, and certify.
  kLast,    ///< The same, now that all input has ended.
};

struct Summons {
  std::uint32_t epoch = 0;
  Purpose purpose = Purpose::kUpdate;
  /// Of those who take part. The server's means nothing.
  Horizons horizons;
  Tallies tallies;
  /// The longest chain of messages from the news to this member's hearing of it.
  std::uint32_t hops = 0;
};

void write(const Standing& standing, v1::Standing& message);
void write(const Summons& summons, v1::Summons& message);

/// For a team of that many members. They throw ProtocolError.
Standing read(const v1::Standing& message, Rank members);
Summons read(const v1::Summons& message, Rank members);

}  // namespace covey
