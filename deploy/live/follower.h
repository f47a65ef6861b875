#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <set>
#include <utility>

#include "agent/start/resume.h"
#include "deploy/epochs.h"
#include "deploy/live/muster.h"

namespace covey {

/// A member's work in a live team: epoch after epoch, each from the estimate of the last.
class Follower {
 public:
  /// The references must outlive the object. `history` is the record of the whole run.
  Follower(const Assignment& job, Logbook& logbook, net::Host& host, const Outlets& outlets,
           MemberRecord& history)
      : job_(job), logbook_(logbook), host_(host), outlets_(outlets), history_(history) {}

  /// Returns after the last epoch, or a failure, or else as stopped: when `team` is over, or there
  /// is a reason to stop. The outcome is in the history, and the finding has no record.
  Finding follow(const net::Epoch& team, const StopSource& stop);

 private:
  /// What must stay the same for a robot's poses to stay in their frames: how many were put down by
  /// guess, and for each piece, named by its lowest key, the robots that it touches.
  using Shape = std::pair<std::size_t, std::set<std::pair<Key, Rank>>>;

  Shape shape_of(const Batch& batch) const;
  bool doubts_a_link(const Batch& batch) const;
  Resumption resume(const Batch& batch);
  Finding solve(Batch batch, const net::Epoch& team, const StopSource& stop);
  void book(MemberRecord record, const Summons& summons);
  void announce(const Trajectory& estimate, std::uint32_t hops) const;

  const Assignment& job_;
  Logbook& logbook_;
  net::Host& host_;
  const Outlets& outlets_;
  MemberRecord& history_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Measurements shared_;

  /// Of the last epoch, if the team finished it.
  std::optional<Shape> shape_;
  Rejected rejected_;
  Rejected rejected_at_review_;
};

}  // namespace covey
