#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "common/net/conditions.h"
#include "common/net/membership/epoch.h"
#include "runtime/member/live/messages.h"

namespace covey {

/// Decides when a live team sets to work. An epoch is never cut short by news: whatever comes
/// meanwhile makes the next. It does no I/O and has no clock.
class UpdateLeader {
 public:
  /// A team that has had no news for this long goes on to a proof.
  static constexpr net::Seconds kLull{2};

  /// `agents` is the number in the whole team; a higher rank is the server's.
  UpdateLeader(net::Epoch epoch, MemberId agents) : epoch_(std::move(epoch)), agents_(agents) {}

  void hear(MemberId member, Readiness readiness, net::Seconds now);

  /// A summons for each member that has been heard, or none if it is not time.
  std::map<MemberId, UpdatePlan> plan_update(net::Seconds now);

 private:
  std::optional<UpdateKind> kind(net::Seconds now) const;

  net::Epoch epoch_;
  MemberId agents_;
  std::map<MemberId, Readiness> readiness_;
  /// The last epoch, and who has yet to say that it is done with it.
  std::uint32_t update_ = 0;
  std::set<MemberId> at_work_;
  bool is_proved_ = true;
  net::Seconds heard_at_{0};
};

}  // namespace covey
