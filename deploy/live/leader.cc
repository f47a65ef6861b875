#include "deploy/live/leader.h"

#include <algorithm>
#include <limits>
#include <ranges>

namespace covey {

void Leader::hear(Rank member, Standing standing, net::Seconds now) {
  if (standing.epoch >= epoch_) at_work_.erase(member);
  standings_[member] = std::move(standing);
  heard_at_ = now;
}

std::optional<Purpose> Leader::purpose(net::Seconds now) const {
  // A member that has never been met is not waited for: it may join late.
  const auto is_awaited = [&](const net::Seat& seat) {
    return seat.incarnation != 0 && !standings_.contains(seat.rank);
  };
  if (!at_work_.empty() || std::ranges::any_of(team_.seats, is_awaited)) return std::nullopt;
  const auto all = std::views::values(standings_);
  if (standings_.size() == team_.seats.size() && std::ranges::all_of(all, &Standing::is_closed))
    return Purpose::kLast;
  if (std::ranges::any_of(all, &Standing::has_news)) return Purpose::kUpdate;
  if (!is_proved_ && now - heard_at_ >= kLull) return Purpose::kProof;
  return std::nullopt;
}

std::map<Rank, Summons> Leader::summon(net::Seconds now) {
  const std::optional<Purpose> due = purpose(now);
  if (!due) return {};
  is_proved_ = due != Purpose::kUpdate;

  Summons common{.purpose = *due};
  for (const auto& [member, standing] : standings_) {
    epoch_ = std::max(epoch_, standing.epoch);
    if (standing.has_news || due == Purpose::kLast)
      common.hops = std::max(common.hops, standing.hops);
    if (member >= agents_) common.horizons[member] = 0;
    if (!standing.horizon) continue;
    common.horizons[member] =
        standing.is_closed ? std::numeric_limits<Key>::max() : *standing.horizon;
  }
  common.epoch = ++epoch_;

  std::map<Rank, Summons> all;
  for (const Rank member : std::views::keys(standings_)) {
    all[member] = common;
    at_work_.insert(member);
  }
  // An offer counts if either end has told of it.
  const auto raise = [](Tally& tally, std::size_t ours, std::size_t theirs) {
    tally = {std::max(tally.ours, ours), std::max(tally.theirs, theirs)};
  };
  for (const auto& [member, standing] : standings_) {
    for (const auto& [partner, tally] : standing.tallies) {
      if (!all.contains(partner)) continue;
      raise(all[member].tallies[partner], tally.ours, tally.theirs);
      raise(all[partner].tallies[member], tally.theirs, tally.ours);
    }
  }
  return all;
}

}  // namespace covey
