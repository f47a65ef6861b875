#pragma once

#include <functional>

#include "common/net/node.h"

namespace covey::net {

/// Runs a Node and gives it I/O and a clock, either real or simulated. Thread-safe.
class Host {
 public:
  virtual ~Host() = default;

  /// Calls `work` with exclusive access to the node, and the current time. Then sends what is due.
  virtual void act(const std::function<void(Node&, Seconds)>& work) = 0;

  /// Blocks until `condition` holds or `timeout` has passed, and returns whether it holds. The
  /// condition may be evaluated on any thread.
  virtual bool wait(const std::function<bool(const Node&)>& condition, Seconds timeout) = 0;
};

}  // namespace covey::net
