#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <thread>

#include "common/net/socket_host.h"
#include "deploy/epochs.h"
#include "deploy/live/logbook.h"

namespace covey {

/// With what only the process can tell.
MemberRecord signed_by_process(MemberRecord record);

/// Whether SIGINT and SIGTERM stop the member, for as long as it is present.
enum class Signals : std::uint8_t { kCaught, kLeftAlone };

/// A member's place on its team's network. The job must outlive the object.
class Presence {
 public:
  /// Throws std::runtime_error if it cannot listen.
  Presence(const Assignment& job, Checkpoint checkpoint, net::SocketOptions sockets,
           Signals signals = Signals::kCaught);

  StopSource& stop() { return stop_; }

  /// Runs `source` on a thread of its own. What it throws stops the member, and comes out of
  /// work().
  void feed(std::function<void(const std::stop_token&)> source);

  /// Feeds the job's share to a logbook, and returns that, if the team's settings ask for a replay.
  Logbook* replay_if_asked();

  /// Works until the team parts, and leaves. Returns the final record, if there is a new one.
  std::optional<MemberRecord> work(const Outlets& outlets, Logbook* logbook);

 private:
  const Assignment& job_;
  Checkpoint checkpoint_;
  StopSource stop_;
  net::SocketHost host_;
  std::optional<Logbook> replayed_;
  std::exception_ptr feed_failure_;
  std::jthread feeder_;
};

}  // namespace covey
