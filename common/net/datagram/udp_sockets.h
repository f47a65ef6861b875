#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <system_error>

#include "common/net/route.h"

namespace covey::net {

/// One member's UDP sockets, behind calls that never block. One listens on the member's address. If
/// that is a particular address, a second socket is opened for the routes that it cannot serve:
/// those of the other IP version, and all routes once the machine has lost that address.
class UdpSockets {
 public:
  /// A datagram that has arrived, or else the start of one of ours that could not be delivered.
  struct Incoming {
    /// Valid until the next call of receive().
    std::string_view bytes;
    Route from;
    std::optional<std::errc> error;
  };

  /// Listens on `descriptor`, a socket that is already bound and which this object will close. If
  /// that is -1, binds to `address`, whose host is numeric or "*". Calls `on_open` with the
  /// descriptor of each socket, to be watched; when one is readable, call receive() until it
  /// returns nullopt. Throws std::system_error if it cannot listen.
  UdpSockets(const Address& address, int descriptor, std::function<void(int)> on_open);
  ~UdpSockets();

  /// Sends a datagram. Returns why the operating system refused to, or nullopt.
  std::optional<std::errc> send(std::string_view bytes, const Route& route);

  /// Returns the next datagram or error, or nullopt if none is waiting. A datagram that is longer
  /// than kMaxDatagramBytes is cut to one byte more.
  std::optional<Incoming> receive();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey::net
