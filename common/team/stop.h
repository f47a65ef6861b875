#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>

#include "common/base/errors.h"
#include "common/report/outcome.h"

namespace covey {

/// The outcome of a method that this exception ended: stopped, or else failed.
Outcome outcome_of(const std::exception& error);

/// A request to end early, from a signal or a time limit. Thread-safe.
///
/// The wish travels with the next message to the hub, so that all agents stop at the same iterate.
/// If the team does not answer within a grace period, a member stops waiting and ends alone.
class StopSource {
 public:
  using Clock = std::chrono::steady_clock;

  /// It also heeds the requests made of a `wider` one, which must outlive it.
  explicit StopSource(const StopSource* wider = nullptr) : wider_(wider) {}

  /// Asks to stop now. Asking a second time ends the grace period.
  void request(std::string reason);

  /// Asks to stop at a later time.
  void request_at(Clock::time_point deadline, std::string reason);

  /// Why to stop, if it is time to.
  std::optional<std::string> reason() const;

  /// True once waiting for the team is no longer worth it. A member with reason to be patient
  /// may lengthen the grace period, which a second request still ends.
  bool overdue(Clock::duration extra_grace = {}) const;

 private:
  const StopSource* wider_;
  mutable std::mutex mutex_;
  std::optional<Clock::time_point> deadline_;
  std::string reason_;
  int requests_ = 0;
};

}  // namespace covey
