#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "common/net/membership/heartbeat.h"

namespace covey::net {

/// Records which participants have finished an epoch and written their result. Nobody exits before
/// all have, so a member that dies at the last moment finds its team still there when it restarts.
/// Once all have, the epoch is sealed: its result is final, whatever happens next.
class CompletionBarrier {
 public:
  CompletionBarrier(const Epoch& epoch, MemberId members)
      : epoch_(epoch.id),
        participants_(epoch.participants.size()),
        is_awaited_(members),
        finished_(members) {
    for (const Participant& participant : epoch.participants)
      is_awaited_[participant.member_id] = true;
  }

  bool has_finished(MemberId member_id) const { return finished_[member_id]; }
  bool is_complete() const { return count_ == participants_; }

  /// Returns how many participants are known to have finished. It only rises, so heartbeats compare
  /// levels to tell whether a peer is up to date.
  std::size_t level() const { return count_; }

  /// Marks a member as finished. Ignores repeats, and members that are not in the epoch.
  void add(MemberId member_id) {
    if (!is_awaited_[member_id]) return;
    is_awaited_[member_id] = false;
    finished_[member_id] = true;
    ++count_;
  }

  /// Adds the members that `heartbeat` lists as finished, and returns how many it lists. Returns 0
  /// for a heartbeat of another epoch.
  std::size_t read(const Heartbeat& heartbeat) {
    if (heartbeat.epoch != epoch_) return 0;
    for (MemberId member_id = 0; member_id < heartbeat.finished.size(); ++member_id) {
      if (heartbeat.finished[member_id]) add(member_id);
    }
    return std::ranges::count(heartbeat.finished, true);
  }

  /// Lists the finished members in `heartbeat`, if there are any.
  void write(Heartbeat& heartbeat) const {
    if (count_ == 0) return;
    heartbeat.epoch = epoch_;
    heartbeat.finished = finished_;
  }

 private:
  EpochId epoch_;
  std::size_t participants_;
  std::vector<bool> is_awaited_;
  std::vector<bool> finished_;
  std::size_t count_ = 0;
};

}  // namespace covey::net
