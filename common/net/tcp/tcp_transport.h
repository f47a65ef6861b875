#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "common/net/tcp/tcp_peer.h"

namespace covey::net {

/// One member's ZeroMQ transport. It listens, hands each packet that arrives to the TcpPeer that it
/// belongs to, and answers status clients. It is not thread-safe.
///
/// After any call or callback, serve each peer of take_peers_to_poll().
class TcpTransport {
 public:
  struct Hooks {
    /// Must call `on_readable` soon, whenever `descriptor` is readable, and again for as long as it
    /// returns true.
    std::function<void(int descriptor, std::function<bool(Seconds now)> on_readable)> watch;
    /// Returns this member's status. If empty, status clients get no answer.
    std::function<std::string()> describe;
  };

  /// Listens on `listen_fd`, a socket that is already bound, or if that is -1 binds to `address`,
  /// whose host is numeric or "*". The node and the credentials must outlive the object. Throws
  /// std::runtime_error with the cause if it cannot listen.
  TcpTransport(Node& node, const Address& address, int listen_fd, const Credentials& credentials,
               Hooks hooks);

  /// Returns the state for this peer, which is made if there is none yet.
  TcpPeer& peer(MemberId id);
  /// Returns the state for this peer, or null if there is none yet.
  TcpPeer* find(MemberId id);

  /// Returns whether read_listener() must be called although its descriptor may not be readable.
  bool is_listener_unread() const { return listener_.is_unread(); }
  /// Reads a batch of the packets that have come to the listener. Returns whether more may be
  /// waiting.
  bool read_listener(Seconds now);

  /// Counts the handshakes that have not been seen yet. Call it before destruction.
  void settle(Seconds now);

  std::set<MemberId> take_peers_to_poll() { return std::exchange(peers_to_poll_, {}); }

 private:
  void accept(Listener::Incoming& incoming, Seconds now);

  Node& node_;
  const Credentials& credentials_;
  Hooks hooks_;
  zmq::context_t context_;
  std::optional<Authenticator> authenticator_;
  Listener listener_;
  std::map<MemberId, TcpPeer> peers_;
  std::set<MemberId> peers_to_poll_;
};

}  // namespace covey::net
