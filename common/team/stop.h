#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>

#include "common/base/errors.h"
#include "common/report/outcome.h"

namespace covey {

/// Returns the outcome of a method that `error` ended: stopped if it is a Stopped, and otherwise
/// failed.
Outcome outcome_of(const std::exception& error);

/// A request to end early, from a signal or a time limit. Thread-safe.
///
/// The request travels with the next message to the hub, so that all agents stop at the same
/// iterate. If the team does not answer within a grace period, a member stops waiting and ends
/// alone.
class StopSource {
 public:
  using Clock = std::chrono::steady_clock;

  /// If `wider` is given, its requests stop this source too. It must outlive this object.
  explicit StopSource(const StopSource* wider = nullptr) : wider_(wider) {}

  /// Asks to stop now. Asking a second time ends the grace period.
  void request(std::string reason);

  /// Asks to stop at a later time.
  void request_at(Clock::time_point deadline, std::string reason);

  /// Returns why to stop, or nullopt if no request is due yet.
  std::optional<std::string> reason() const;

  /// Returns whether to stop waiting for the team: a stop's grace period, lengthened by
  /// `extra_grace`, has passed, or a second request has ended it.
  bool overdue(Clock::duration extra_grace = {}) const;

 private:
  const StopSource* wider_;
  mutable std::mutex mutex_;
  std::optional<Clock::time_point> deadline_;
  std::string reason_;
  int requests_ = 0;
};

}  // namespace covey
