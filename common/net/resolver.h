#pragma once

#include <future>
#include <optional>
#include <string>

#include "common/net/address.h"
#include "common/net/conditions.h"

namespace covey::net {

/// Finds the numeric address of one member, without ever waiting. Left to ZeroMQ, a name server
/// that is slow to deny a dead robot's name would hold up the traffic with all the others.
class Resolver {
 public:
  explicit Resolver(Address address);

  /// The last answer. A name is looked up again if that is a second old.
  const std::optional<Address>& poll(Seconds now);

  bool is_busy() const { return lookup_.valid(); }

 private:
  Address address_;
  std::optional<Address> found_;
  std::future<std::optional<std::string>> lookup_;
  Seconds next_lookup_{0};
};

}  // namespace covey::net
