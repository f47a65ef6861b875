#pragma once

#include <future>
#include <optional>
#include <string>

#include "common/net/address.h"
#include "common/net/conditions.h"

namespace covey::net {

/// Looks up the numeric address of one member in the background. If ZeroMQ did the lookup, a name
/// server that is slow to deny a dead robot's name would hold up the traffic with all the others.
class Resolver {
 public:
  explicit Resolver(Address address);

  /// Returns the last address found, or nullopt if there is none yet. Starts another lookup if the
  /// last ended a second ago or more. Never waits.
  const std::optional<Address>& poll(Seconds now);

  bool is_busy() const { return lookup_.valid(); }

 private:
  Address address_;
  std::optional<Address> found_;
  std::future<std::optional<std::string>> lookup_;
  Seconds next_lookup_{0};
};

}  // namespace covey::net
