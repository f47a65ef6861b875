#pragma once

#include <functional>
#include <string>

#include "common/report/progress.h"
#include "runtime/member/checkpoint.h"
#include "runtime/member/live/live_status.h"
#include "runtime/member/roles.h"

namespace covey {

/// How a running member reaches its user and its disk. Only `on_result` is required. All but
/// `on_notice` and `on_left` are called on the member's solver thread.
struct MemberCallbacks {
  /// Receives a message for the user about the team or the input. It may be called on any thread.
  std::function<void(const std::string&)> on_notice;
  /// Receives the phase, the iteration and the cost, at a rate that suits a display.
  std::function<void(const Progress&)> on_progress;
  /// Is called after each update of a live team, once the measurement store has the new estimate.
  std::function<void(const LiveStatus&)> on_update;
  /// Receives an epoch's result, and must have stored it safely when it returns: the team is then
  /// told that this member has finished. A later epoch may supersede the result. It may add the
  /// facts of its process to the record.
  std::function<void(MemberResult&)> on_result;
  /// Returns whether it is time to save another checkpoint during a solve.
  std::function<bool()> is_checkpoint_due;
  /// Stores a checkpoint, replacing the previous one.
  std::function<void(const Checkpoint&)> save_checkpoint;
  /// Ends the process, once a signal has made the member leave its team; see Departure. It must not
  /// return, since the solver thread is still running.
  std::function<void()> on_left;
  /// Runs an agent and its hub together. A simulation replaces it to control the threads.
  SideBySide side_by_side = in_two_threads;
};

}  // namespace covey
