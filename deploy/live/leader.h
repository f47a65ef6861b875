#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "common/net/conditions.h"
#include "common/net/epoch.h"
#include "deploy/live/news.h"

namespace covey {

/// Decides when a live team sets to work. An epoch is never cut short by news: whatever comes
/// meanwhile makes the next. It does no I/O and has no clock.
class Leader {
 public:
  /// A team that has had no news for this long goes on to a proof.
  static constexpr net::Seconds kLull{2};

  /// `agents` is the number in the whole team; a higher rank is the server's.
  Leader(net::Epoch team, Rank agents) : team_(std::move(team)), agents_(agents) {}

  void hear(Rank member, Standing standing, net::Seconds now);

  /// A summons for each member that has been heard, or none if it is not time.
  std::map<Rank, Summons> summon(net::Seconds now);

 private:
  std::optional<Purpose> purpose(net::Seconds now) const;

  net::Epoch team_;
  Rank agents_;
  std::map<Rank, Standing> standings_;
  /// The last epoch, and who has yet to say that it is done with it.
  std::uint32_t epoch_ = 0;
  std::set<Rank> at_work_;
  bool is_proved_ = true;
  net::Seconds heard_at_{0};
};

}  // namespace covey
