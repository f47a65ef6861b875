#pragma once

// The stop signals are SIGINT and SIGTERM. Each asks a run to stop with its best estimate.

#include <csignal>
#include <utility>
#include <vector>

#include "common/os/descriptor.h"

namespace covey {

/// Returns the set of SIGINT and SIGTERM.
sigset_t stop_signals();

/// Blocks SIGINT and SIGTERM in the calling thread, and in threads that it starts later.
void block_stop_signals();

/// Catches SIGINT and SIGTERM, and queues them to be read later. The one instance lasts as long as
/// the process, so that a late signal cannot end the process while it writes its results.
class SignalQueue {
 public:
  /// Returns the process's queue. The first call installs the signal handlers.
  static SignalQueue& instance();

  /// Queues one more signal in the process's queue, from now on.
  static void catch_also(int signal);

  /// Returns a descriptor that is readable while the queue is not empty.
  int descriptor() const { return ends_.first.number(); }

  /// Returns the signals caught since the last call. Never waits.
  std::vector<int> take() const;

 private:
  SignalQueue();

  std::pair<Descriptor, Descriptor> ends_ = socket_pair();
};

}  // namespace covey
