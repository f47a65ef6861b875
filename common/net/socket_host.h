#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/credentials.h"
#include "common/net/host.h"
#include "common/net/link_status.h"
#include "common/net/transport_choice.h"

namespace covey::net {

struct SocketOptions {
  /// The node's options. The host fills in its incarnation.
  NodeOptions node;
  /// The address of each member, by member id.
  std::vector<Address> addresses;
  Credentials credentials;
  TransportChoice transport = TransportChoice::kAuto;
  /// Where to listen, if not at this member's own address. A host name, or "*", means every
  /// interface, because a machine often resolves its own name to a loopback address.
  std::optional<Address> listen;
  /// A TCP socket that is already bound and listening, to use instead of binding one, or -1. The
  /// host closes it. No other process should keep a copy open: peers learn that this process has
  /// ended when its port closes.
  int listen_fd = -1;
  /// Likewise a UDP socket that is already bound to an IPv4 address, or -1.
  int datagram_fd = -1;

  // Each callback may be empty. They are called on any thread, and must not call the host.

  /// Called for each SIGINT and SIGTERM, even one that was blocked and pending when the process
  /// began.
  std::function<void(int)> on_signal;
  /// Called with each message for the user about the team, such as that a member has restarted.
  std::function<void(const std::string&)> on_notice;
  /// Returns this member's answer to a status client; see query_status().
  std::function<std::string(const Node&, std::span<const LinkStatus>)> describe;
};

/// Runs a node over UDP and ZeroMQ, on a network thread of its own. Processes may start in any
/// order, and connect only to the node's contacts.
class SocketHost final : public Host {
 public:
  /// Throws std::runtime_error if it cannot listen.
  explicit SocketHost(SocketOptions options);
  ~SocketHost() override;

  /// Implements Host::act(). Rethrows any exception from the network thread.
  void act(const std::function<void(Node&, Seconds)>& work) override;
  /// Implements Host::wait(). Rethrows any exception from the network thread.
  bool wait(const std::function<bool(const Node&)>& condition, Seconds timeout) override;

  /// Closes the sockets, and returns the final traffic.
  Traffic close();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey::net
