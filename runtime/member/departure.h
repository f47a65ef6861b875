#pragma once

// `--on-signal leave`. A team already survives the death of a member at any instant, so leaving is
// an orderly death: the solver is never unwound, and so never asks the team to stop, never makes a
// result of its unfinished work, and cannot delay the exit with a long factorisation.

#include <atomic>
#include <cstdint>
#include <mutex>
#include <thread>
#include <utility>

#include "common/net/socket_host.h"
#include "common/os/descriptor.h"
#include "runtime/member/callbacks.h"

namespace covey {

/// Waits for a signal on a thread of its own. SIGINT and SIGTERM make the member leave its team,
/// and SIGUSR1 stops the whole team.
///
/// A member that leaves has up to a second to save its current estimate, and for the team to
/// confirm that it has been told. A second signal ends that wait. The member then finishes any file
/// that it is writing, closes its sockets, and calls `on_left`. If instead the run ends within that
/// second, the member exits as usual.
class Departure {
 public:
  /// Queues the three signals from now on, and keeps them from threads that the caller starts.
  static void catch_signals();

  /// The host and the stop source must outlive the object. `callbacks` must have `on_notice`,
  /// `on_left` and both callbacks for checkpoints.
  Departure(net::SocketHost& host, StopSource& stop, const MemberCallbacks& callbacks);
  Departure(const Departure&) = delete;
  Departure& operator=(const Departure&) = delete;
  ~Departure();

  /// Returns the callbacks that the solver must use, by which leaving keeps in step with the disk.
  const MemberCallbacks& callbacks() const { return guarded_; }

 private:
  enum class Event : std::uint8_t { kNone, kLeaveSignal, kRunEnded };

  /// Waits for an event, without limit if `milliseconds` is negative. Acts on SIGUSR1 itself.
  Event await_event(int milliseconds);
  void watch();
  /// Returns whether the member must still leave, which it need not once its run has ended.
  bool prepare_to_leave();

  net::SocketHost& host_;
  StopSource& stop_;
  MemberCallbacks guarded_;
  /// Held while a result or a checkpoint is written, and for good once the member leaves.
  std::mutex disk_;
  std::atomic<bool> wants_checkpoint_{false};
  /// The destructor closes the second descriptor, which wakes the thread.
  std::pair<Descriptor, Descriptor> run_ended_ = socket_pair();
  std::jthread thread_;
};

}  // namespace covey
