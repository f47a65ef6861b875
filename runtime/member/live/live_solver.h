#pragma once

#include <chrono>
#include <cstdint>

#include "agent/update_policy.h"
#include "runtime/member/callbacks.h"
#include "runtime/member/live/update_coordinator.h"

namespace covey {

/// A member's work in a live team: update after update, each from the estimate of the last.
class LiveSolver {
 public:
  /// `history` is the record of the whole run, to which each update is added. The references must
  /// outlive the object.
  LiveSolver(const Assignment& job, MeasurementStore& store, net::Host& host,
             const MemberCallbacks& callbacks, MemberRecord& history);

  /// Solves updates until the last one, a failure, a stop request, or the end of `epoch`. Returns
  /// the estimate and its graph; the outcome is in the history, and the result has no record.
  MemberResult run(const net::Epoch& epoch, const StopSource& stop);

 private:
  Assignment job_for(Batch batch);
  MemberResult solve(Batch batch, const net::Epoch& epoch, const StopSource& stop);
  void add_to_history(MemberRecord record, const UpdatePlan& update_plan);
  void announce(const Trajectory& estimate, std::uint32_t hops) const;

  const Assignment& job_;
  MeasurementStore& store_;
  net::Host& host_;
  const MemberCallbacks& callbacks_;
  MemberRecord& history_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  /// This robot's own measurements of other robots, which it offers again in each epoch.
  Measurements shared_;
  UpdatePolicy policy_;
};

}  // namespace covey
