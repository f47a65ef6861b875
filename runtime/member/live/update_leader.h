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

/// Decides when a live team begins an update. New measurements never interrupt an update: they go
/// into the next. It runs in the member with the lowest id, does no I/O and has no clock.
class UpdateLeader {
 public:
  /// How long no member must have reported before a certifying update follows an incremental one.
  static constexpr net::Seconds kQuietPeriod{2};

  /// `agents` is the number of agents in the whole team; a member id from there on is the server's.
  UpdateLeader(net::Epoch epoch, MemberId agents) : epoch_(std::move(epoch)), agents_(agents) {}

  void note_readiness(MemberId member, Readiness readiness, net::Seconds now);

  /// If an update is due, returns its plan for each member that has reported. Otherwise the map is
  /// empty.
  std::map<MemberId, UpdatePlan> plan_update(net::Seconds now);

 private:
  std::optional<UpdateKind> kind(net::Seconds now) const;

  net::Epoch epoch_;
  MemberId agents_;
  std::map<MemberId, Readiness> readiness_;
  /// The number of the last update planned.
  std::uint32_t update_ = 0;
  /// The members that have yet to report that they have finished the last update.
  std::set<MemberId> still_solving_;
  bool is_proved_ = true;
  net::Seconds heard_at_{0};
};

}  // namespace covey
