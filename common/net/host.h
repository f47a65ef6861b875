#pragma once

#include <functional>

#include "common/net/node.h"

namespace covey::net {

/// Where a Node runs: on sockets and the real clock, or in a simulation. Thread-safe.
class Host {
 public:
  virtual ~Host() = default;

  /// Calls `work` with the node to itself, and the time. Then sends what is due.
  virtual void act(const std::function<void(Node&, Seconds)>& work) = 0;

  /// Returns whether the condition came true before `patience` ran out. Any thread may test it.
  virtual bool wait(const std::function<bool(const Node&)>& condition, Seconds patience) = 0;
};

}  // namespace covey::net
