#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <thread>

#include "common/net/socket_host.h"
#include "runtime/member/callbacks.h"
#include "runtime/member/live/measurement_store.h"

namespace covey {

/// Returns the record with this process's id and peak memory filled in.
MemberRecord with_process_facts(MemberRecord record);

/// What SIGINT and SIGTERM do to a member.
enum class Signals : std::uint8_t {
  kStopTeam,
  kLeaveTeam,  ///< See Departure.
  kNotCaught,  ///< They belong to the program that links the library.
};

/// Runs one member on the real network. It owns the member's sockets, its signal handling and the
/// thread that feeds it measurements.
class MemberRuntime {
 public:
  /// Begins to listen. The job must outlive the object. Throws std::runtime_error if it cannot
  /// listen.
  MemberRuntime(const Assignment& job, Checkpoint checkpoint, net::SocketOptions sockets,
                MemberCallbacks callbacks, Signals signals = Signals::kStopTeam);

  StopSource& stop() { return stop_; }

  /// Runs a source of measurements on a thread of its own. An exception from it stops the member,
  /// and is rethrown by run().
  void feed(std::function<void(const std::stop_token&)> source);

  /// Runs the member to its end, and closes its sockets. Returns the final record, or nullopt if an
  /// earlier run's result still stands. A live member passes its `store`; without one, the job's
  /// share is solved, or replayed if the settings ask for that.
  std::optional<MemberRecord> run(MeasurementStore* store = nullptr);

 private:
  MeasurementStore* replay_if_asked();
  std::optional<MemberResult> run_solver(MeasurementStore* store);

  const Assignment& job_;
  Checkpoint checkpoint_;
  MemberCallbacks callbacks_;
  Signals signals_;
  StopSource stop_;
  net::SocketHost host_;
  std::optional<MeasurementStore> replayed_;
  std::exception_ptr feed_failure_;
  std::jthread feeder_;
};

}  // namespace covey
