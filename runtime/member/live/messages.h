#pragma once

// The messages that coordinate a live team's updates. proto/covey/v1/live.proto documents their
// fields.

#include <cstdint>
#include <optional>

#include "runtime/member/live/offers.h"

namespace covey {

namespace v1 {
class Readiness;
class UpdatePlan;
}  // namespace v1

/// A member's report to the leader, from which the leader decides when to begin an update.
struct Readiness {
  /// The number of the last update that the member knows of.
  std::uint32_t update = 0;
  /// The highest key among the member's poses, if it has any.
  std::optional<Key> horizon;
  /// Whether the member's input has ended.
  bool is_closed = false;
  /// Whether the member has measurements that would change the estimate.
  bool has_changes = false;
  OfferCountsByPartner offer_counts;
  /// The hop count of the message that carried this report.
  std::uint32_t hops = 0;
};

enum class UpdateKind : std::uint8_t {
  kIncremental,  ///< New measurements have come: solve roughly, in few hops.
  kCertifying,   ///< None have come for a while: converge, and certify.
  kFinal,        ///< All input has ended: converge, certify and finish.
};

/// The leader's instruction to begin an update: who takes part, and with which measurements.
struct UpdatePlan {
  std::uint32_t update = 0;
  UpdateKind kind = UpdateKind::kIncremental;
  /// The highest pose key of each member that takes part. The server's value is unused.
  Horizons horizons;
  OfferCountsByPartner offer_counts;
  /// The longest chain of messages from the new measurement to this plan's arrival at this member.
  std::uint32_t hops = 0;
};

void write(const Readiness& readiness, v1::Readiness& message);
void write(const UpdatePlan& update_plan, v1::UpdatePlan& message);

/// Decodes and checks a message for a team of size `members`. Both overloads throw ProtocolError.
Readiness read(const v1::Readiness& message, MemberId members);
UpdatePlan read(const v1::UpdatePlan& message, MemberId members);

}  // namespace covey
