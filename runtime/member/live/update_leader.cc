#include "runtime/member/live/update_leader.h"

#include <algorithm>
#include <limits>
#include <ranges>

namespace covey {

void UpdateLeader::note_readiness(MemberId member, Readiness readiness, net::Seconds now) {
  if (readiness.update >= update_) still_solving_.erase(member);
  readiness_[member] = std::move(readiness);
  heard_at_ = now;
}

std::optional<UpdateKind> UpdateLeader::kind(net::Seconds now) const {
  // A member that has never been heard from is not waited for: it may join late.
  const auto is_awaited = [&](const net::Participant& participant) {
    return participant.incarnation != 0 && !readiness_.contains(participant.member_id);
  };
  if (!still_solving_.empty() || std::ranges::any_of(epoch_.participants, is_awaited))
    return std::nullopt;
  const auto all = std::views::values(readiness_);
  if (readiness_.size() == epoch_.participants.size() &&
      std::ranges::all_of(all, &Readiness::is_closed))
    return UpdateKind::kFinal;
  if (std::ranges::any_of(all, &Readiness::has_changes)) return UpdateKind::kIncremental;
  if (!is_proved_ && now - heard_at_ >= kQuietPeriod) return UpdateKind::kCertifying;
  return std::nullopt;
}

std::map<MemberId, UpdatePlan> UpdateLeader::plan_update(net::Seconds now) {
  const std::optional<UpdateKind> due = kind(now);
  if (!due) return {};
  is_proved_ = due != UpdateKind::kIncremental;

  UpdatePlan common{.kind = *due};
  for (const auto& [member, readiness] : readiness_) {
    update_ = std::max(update_, readiness.update);
    if (readiness.has_changes || due == UpdateKind::kFinal)
      common.hops = std::max(common.hops, readiness.hops);
    if (member >= agents_) common.horizons[member] = 0;
    if (!readiness.horizon) continue;
    common.horizons[member] =
        readiness.is_closed ? std::numeric_limits<Key>::max() : *readiness.horizon;
  }
  common.update = ++update_;

  std::map<MemberId, UpdatePlan> all;
  for (const MemberId member : std::views::keys(readiness_)) {
    all[member] = common;
    still_solving_.insert(member);
  }
  // An offer counts if either of its two robots has reported it.
  const auto raise = [](OfferCounts& counts, std::size_t ours, std::size_t theirs) {
    counts = {std::max(counts.ours, ours), std::max(counts.theirs, theirs)};
  };
  for (const auto& [member, readiness] : readiness_) {
    for (const auto& [partner, counts] : readiness.offer_counts) {
      if (!all.contains(partner)) continue;
      raise(all[member].offer_counts[partner], counts.ours, counts.theirs);
      raise(all[partner].offer_counts[member], counts.theirs, counts.ours);
    }
  }
  return all;
}

}  // namespace covey
