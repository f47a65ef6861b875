#pragma once

#include <chrono>
#include <cstdint>

#include "agent/update_policy.h"
#include "runtime/member/callbacks.h"
#include "runtime/member/live/update_coordinator.h"

namespace covey {

/// Runs one member of a live team: it solves one update after another, each from the last estimate.
class LiveSolver {
 public:
  /// `history` is the record of the whole run, to which each update is added. The references must
  /// outlive the object.
  LiveSolver(const Assignment& job, MeasurementStore& store, net::Host& host,
             const MemberCallbacks& callbacks, MemberRecord& history);

  /// Solves updates until the final one, a failure, a stop request, or the end of `epoch`. Returns
  /// the estimate and its graph, but no record: the outcome goes into the constructor's `history`.
  MemberResult run(const net::Epoch& epoch, const StopSource& stop);

 private:
  Assignment job_for(UpdateWork work);
  MemberResult solve(UpdateWork work, const net::Epoch& epoch, const StopSource& stop);
  void add_to_history(MemberRecord record, const UpdatePlan& update_plan);
  void announce(const Trajectory& estimate, std::uint32_t hops) const;

  const Assignment& job_;
  MeasurementStore& store_;
  net::Host& host_;
  const MemberCallbacks& callbacks_;
  MemberRecord& history_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  /// The inter-robot measurements from this robot's own input. Each new epoch offers them again.
  Measurements shared_;
  UpdatePolicy policy_;
};

}  // namespace covey
