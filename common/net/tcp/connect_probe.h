#pragma once

#include <optional>
#include <system_error>

#include "common/net/route.h"
#include "common/os/descriptor.h"

namespace covey::net {

/// One attempt at a TCP connection, made only to learn why it fails. ZeroMQ does not say.
class ConnectProbe {
 public:
  explicit ConnectProbe(const Endpoint& endpoint);

  /// Returns why the attempt has failed, or nullopt if it has succeeded or is still under way.
  /// Never waits.
  std::optional<std::errc> error();

 private:
  Descriptor socket_;
  int error_ = 0;
};

}  // namespace covey::net
