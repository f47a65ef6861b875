#include "runtime/member/live/messages.h"

#include "common/wire/message.h"
#include "covey/v1/live.pb.h"

namespace covey {
namespace {

using WireOfferCounts = google::protobuf::RepeatedPtrField<v1::OfferCounts>;

/// Far from overflow, and from any real count.
constexpr std::uint32_t kMaxUpdate = 1U << 30;

void write(const OfferCountsByPartner& offer_counts, WireOfferCounts& list) {
  for (const auto& [partner, counts] : offer_counts) {
    v1::OfferCounts& entry = *list.Add();
    entry.set_partner(partner);
    entry.set_ours(static_cast<std::uint32_t>(counts.ours));
    entry.set_theirs(static_cast<std::uint32_t>(counts.theirs));
  }
}

OfferCountsByPartner read(const WireOfferCounts& list, MemberId members) {
  OfferCountsByPartner offer_counts;
  for (const v1::OfferCounts& entry : list) {
    wire::require(entry.partner() < members, "it names a robot outside the team");
    offer_counts[entry.partner()] = {entry.ours(), entry.theirs()};
  }
  return offer_counts;
}

}  // namespace

void write(const Readiness& readiness, v1::Readiness& message) {
  message.set_update(readiness.update);
  if (readiness.horizon) message.set_horizon(*readiness.horizon);
  message.set_is_closed(readiness.is_closed);
  message.set_has_changes(readiness.has_changes);
  write(readiness.offer_counts, *message.mutable_offer_counts());
}

void write(const UpdatePlan& update_plan, v1::UpdatePlan& message) {
  message.set_update(update_plan.update);
  message.set_kind(static_cast<v1::UpdatePlan::UpdateKind>(update_plan.kind));
  for (const auto& [id, horizon] : update_plan.horizons) {
    message.add_member_ids(id);
    message.add_horizons(horizon);
  }
  write(update_plan.offer_counts, *message.mutable_offer_counts());
}

Readiness read(const v1::Readiness& message, MemberId members) {
  wire::require(message.update() < kMaxUpdate, "its update number is out of range");
  return {.update = message.update(),
          .horizon = message.has_horizon() ? std::optional(message.horizon()) : std::nullopt,
          .is_closed = message.is_closed(),
          .has_changes = message.has_changes(),
          .offer_counts = read(message.offer_counts(), members)};
}

UpdatePlan read(const v1::UpdatePlan& message, MemberId members) {
  wire::require(message.update() <= kMaxUpdate &&
                    v1::UpdatePlan::UpdateKind_IsValid(message.kind()) &&
                    message.member_ids_size() == message.horizons_size(),
                "its update plan is malformed");
  UpdatePlan update_plan{.update = message.update(),
                         .kind = static_cast<UpdateKind>(message.kind()),
                         .offer_counts = read(message.offer_counts(), members)};
  for (int k = 0; k < message.member_ids_size(); ++k)
    update_plan.horizons[message.member_ids(k)] = message.horizons(k);
  return update_plan;
}

}  // namespace covey
