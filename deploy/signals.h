#pragma once

// SIGINT and SIGTERM, which both ask a run to stop with its best estimate.

#include <csignal>
#include <utility>
#include <vector>

#include "deploy/descriptor.h"

namespace covey {

sigset_t stop_signals();

/// Holds them back from the calling thread, and from threads that it starts, from now on.
void block_stop_signals();

/// Catches them, and queues them to be read at leisure. There is one for the life of the process,
/// so that a late signal cannot end it while it writes its results.
class SignalQueue {
 public:
  /// Begins to catch them when first called.
  static SignalQueue& instance();

  /// Readable while the queue is not empty.
  int descriptor() const { return ends_.first.number(); }

  /// The signals caught since the last call. Never waits.
  std::vector<int> take() const;

 private:
  SignalQueue();

  std::pair<Descriptor, Descriptor> ends_ = socket_pair();
};

}  // namespace covey
