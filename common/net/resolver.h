#pragma once

#include <future>
#include <optional>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/conditions.h"
#include "common/net/route.h"

namespace covey::net {

/// Looks up the IPv4 and IPv6 addresses of one member in the background. If ZeroMQ did the lookup,
/// a name server that is slow to deny a dead robot's name would hold up the traffic with all the
/// others.
class Resolver {
 public:
  explicit Resolver(Address address);

  /// Takes in the result of a lookup that has ended, and returns whether that changed endpoints().
  /// Starts another lookup if the last ended a second ago or more. Never waits.
  bool poll(Seconds now);

  /// Returns the addresses that were last found, in the system's order of preference.
  const std::vector<Endpoint>& endpoints() const { return endpoints_; }
  /// Returns why the last lookup failed, or nullopt if it did not.
  const std::optional<std::string>& error() const { return error_; }
  bool is_busy() const { return lookup_.valid(); }

 private:
  struct Lookup {
    std::vector<Endpoint> endpoints;
    std::optional<std::string> error;
  };

  static Lookup look_up(const Address& address);

  Address address_;
  std::vector<Endpoint> endpoints_;
  std::optional<std::string> error_;
  std::future<Lookup> lookup_;
  Seconds next_lookup_{0};
};

}  // namespace covey::net
