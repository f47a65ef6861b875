#pragma once

#include <functional>
#include <memory>

#include "common/net/conditions.h"

namespace covey::net {

/// A thread that waits, with Boost.Asio, for descriptors, an alarm and signals, and runs their
/// callbacks one at a time. Callbacks must not throw. Thread-safe.
class NetworkThread {
 public:
  using Callback = std::function<void()>;

  /// If `on_signal` is set, it is called for each SIGINT and SIGTERM.
  NetworkThread(Callback on_alarm, std::function<void(int)> on_signal);
  ~NetworkThread();

  /// Returns the time since construction.
  Seconds now() const;

  /// Calls `on_readable` soon, and then whenever `descriptor` is readable. If it returns true, it
  /// is called again once the other callbacks have had their turn. The caller still owns the
  /// descriptor.
  void watch(int descriptor, std::function<bool()> on_readable);

  /// Stops watching all descriptors, which may then be closed. A last callback may still follow.
  void unwatch_all();

  /// Schedules `on_alarm` for `time`, on the clock of now(), unless it is already due sooner.
  void wake_by(Seconds time);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey::net
