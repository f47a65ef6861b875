#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/credentials.h"
#include "common/net/host.h"

namespace covey::net {

struct SocketOptions {
  /// Its incarnation, and whether it is encrypted, are the host's to fill in.
  NodeOptions node;
  /// Where each member is reached, by rank.
  std::vector<Address> addresses;
  Credentials credentials;
  /// Where to listen, if not at this member's own address. For a host name, or "*", that is on
  /// every interface: a machine often knows its own name as a loopback address.
  std::optional<Address> listen;
  /// A TCP socket that is already bound and listening, to be used instead. The host closes it. No
  /// other process should keep a copy open: peers learn of this one's end from its port.
  int listen_fd = -1;

  // Any of these may be empty. They are called on any thread, and must not call the host.

  /// For each SIGINT and SIGTERM, also one that the process was started with blocked and pending.
  std::function<void(int)> on_signal;
  /// For a sentence on what has happened to the team.
  std::function<void(const std::string&)> on_notice;
  /// Makes the answer to an onlooker; see inquire().
  std::function<std::string(const Node&)> describe;
};

/// Runs a node over ZeroMQ and TCP, on a network thread of its own. Processes may start in any
/// order, and connect only to the node's contacts.
class SocketHost final : public Host {
 public:
  /// Throws std::runtime_error if it cannot listen.
  explicit SocketHost(SocketOptions options);
  ~SocketHost() override;

  /// Both throw whatever has gone wrong on the network thread.
  void act(const std::function<void(Node&, Seconds)>& work) override;
  bool wait(const std::function<bool(const Node&)>& condition, Seconds patience) override;

  /// Closes the sockets, and returns the final traffic.
  Traffic close();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey::net
