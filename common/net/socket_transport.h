#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/net/transport.h"

namespace covey::net {

struct SocketOptions {
  Rank rank = 0;
  /// Where each process is reached, by rank, as "tcp://host:port". A host may be a name.
  std::vector<std::string> addresses;
  /// Where to listen, if not at this process's own address. The host "*" means every interface.
  std::string listen;
  /// A TCP socket that is already bound and listening, to be used instead. The transport closes
  /// it. No other process should keep a copy open: peers learn that this one has left when its
  /// port refuses them.
  int listen_fd = -1;
  /// Applied to every packet that this process sends.
  Conditions conditions;
  std::uint64_t seed = 0;
  /// The same throughout a team. Packets from another team that has reused a port are rejected.
  std::uint64_t team_id = 0;
  /// If set, it is called on the network thread for each SIGINT and SIGTERM, also for one that the
  /// process was started with blocked and pending.
  std::function<void(int)> on_signal;
};

/// The transport between processes: ZeroMQ over TCP, served by a network thread of its own.
/// Processes may start in any order, and connect only to peers that they have something to tell.
class SocketTransport final : public Transport {
 public:
  /// Throws InputError for a malformed address, and std::runtime_error if it cannot listen.
  explicit SocketTransport(SocketOptions options);

  /// Abandons whatever close() has not delivered.
  ~SocketTransport() override;

  void send(Rank to, Channel channel, Message message) override;
  std::optional<Message> receive(Rank from, Channel channel, Seconds patience) override;
  void publish(Rank to, Topic topic, Message message) override;
  std::optional<Message> take_newest(Rank from, Topic topic) override;
  void set_phase(std::string_view phase) override;
  Traffic traffic() const override;

  /// Waits until every peer has acknowledged all it was sent or has left, and closes the sockets.
  /// Returns false if `patience` ran out first. Published values are not waited for. Afterwards
  /// traffic() is final, and messages to peers are discarded.
  bool close(Seconds patience);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey::net
