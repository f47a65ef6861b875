#pragma once

// The structures of proto/covey/v1/live.proto, which documents their fields.

#include <cstdint>
#include <optional>

#include "runtime/member/live/offers.h"

namespace covey {

namespace v1 {
class Readiness;
class UpdatePlan;
}  // namespace v1

struct Readiness {
  std::uint32_t update = 0;
  std::optional<Key> horizon;
  bool is_closed = false;
  bool has_changes = false;
  OfferCountsByPartner offer_counts;
  /// Of the message that brought it.
  std::uint32_t hops = 0;
};

enum class UpdateKind : std::uint8_t {
  kUpdate,  ///< Work in the news, roughly and in few hops.
  kProof,   ///< There has been none for a while: converge, and certify.
  kLast,    ///< The same, now that all input has ended.
};

struct UpdatePlan {
  std::uint32_t update = 0;
  UpdateKind kind = UpdateKind::kUpdate;
  /// Of those who take part. The server's means nothing.
  Horizons horizons;
  OfferCountsByPartner offer_counts;
  /// The longest chain of messages from the news to this member's hearing of it.
  std::uint32_t hops = 0;
};

void write(const Readiness& readiness, v1::Readiness& message);
void write(const UpdatePlan& update_plan, v1::UpdatePlan& message);

/// For a team of that many members. They throw ProtocolError.
Readiness read(const v1::Readiness& message, MemberId members);
UpdatePlan read(const v1::UpdatePlan& message, MemberId members);

}  // namespace covey
