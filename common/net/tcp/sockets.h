#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zmq.hpp>

#include "common/net/address.h"
#include "common/net/credentials.h"
#include "common/net/envelope.h"

// ZeroMQ's sockets, behind calls that never block. Their descriptors are edge-triggered: when one
// becomes readable, call the function that its accessor's comment names before waiting again.

namespace covey::net {

/// Admits only the holders of the team's keys to the context's Listener. It must exist before the
/// listener does: with no authenticator, ZeroMQ would admit anyone.
class Authenticator {
 public:
  /// The credentials must outlive the object.
  Authenticator(zmq::context_t& context, const Credentials& credentials);

  /// Returns the descriptor to watch. When it is readable, call serve().
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }

  struct Stranger {
    std::string host;
    std::string key;
  };

  /// Answers the pending authentication requests. Returns the callers that it turned away.
  std::vector<Stranger> serve();

 private:
  zmq::socket_t socket_;
  const Credentials& credentials_;
};

/// The ROUTER socket on which all packets for this process arrive.
class Listener {
 public:
  struct Incoming {
    zmq::message_t greeting;
    /// The encoded envelope. Empty if it came in several frames, which no member sends.
    zmq::message_t packet;
    /// The member whose key the sender has proved to hold, or nullopt if the team has no keys.
    std::optional<MemberId> key_holder;

    /// Returns the TCP socket that the packet came on, or -1.
    int tcp_descriptor() { return zmq_msg_get(packet.handle(), ZMQ_SRCFD); }
  };

  enum class Outcome : std::uint8_t { kSent, kFull, kClosed };

  /// Listens on `listen_fd`, a socket that is already bound, or if that is -1 binds to `address`,
  /// which must not be a host name. "*" covers IPv4 and IPv6. Throws zmq::error_t.
  Listener(zmq::context_t& context, const Address& address, int listen_fd,
           const Credentials& credentials);

  /// Returns the descriptor to watch. When it is readable, call receive() until it returns nullopt.
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  std::optional<Incoming> receive();
  /// Returns whether receive() has yet to return nullopt since a reply was sent. Sending can
  /// consume the descriptor's edge.
  bool is_unread() const { return is_unread_; }

  /// Sends `body` back on the connection with this routing id, after `greeting` unless that is
  /// empty.
  Outcome reply(std::string_view routing_id, std::string_view greeting, std::string_view body);

 private:
  zmq::socket_t socket_;
  bool is_unread_ = false;
};

/// The ZeroMQ sockets that a Dialler uses: its DEALER, and the two ends of its monitor.
inline constexpr int kSocketsPerDialler = 3;

/// The outgoing connection to one peer: a DEALER socket that dials until it gets through, and again
/// after a break.
class Dialler {
 public:
  /// What has happened to the connection since the last read_events().
  struct Events {
    std::size_t handshake_bytes = 0;
    /// Whether an attempt to connect has failed, or a connection has closed.
    bool has_broken = false;
    bool has_key_trouble = false;
  };

  Dialler(zmq::context_t& context, MemberId peer, const Credentials& credentials);
  ~Dialler();
  Dialler(const Dialler&) = delete;
  Dialler& operator=(const Dialler&) = delete;

  /// Connects to `address`, which must be numeric. Drops any earlier connection, with the packets
  /// that wait in it.
  void dial(const Address& address, const Greeting& greeting);
  void hang_up();
  const Greeting& greeting() const { return greeting_; }

  /// Returns whether a handshake has succeeded since the last dial().
  bool has_connected() const { return has_connected_; }
  /// Returns whether an attempt has failed, or a connection has closed, since the last dial().
  bool has_failed() const { return has_failed_; }
  /// Returns whether there is a TCP connection now, even if its handshake is not over.
  bool is_answered() const { return tcp_descriptor_ >= 0; }
  /// Returns whether there is a connection now, whose handshake has succeeded.
  bool is_connected() const { return is_connected_; }
  /// Returns the socket of the TCP connection, or -1.
  int tcp_descriptor() const { return tcp_descriptor_; }

  /// Returns the descriptor to watch for room to write. When it is readable, call refresh(), and
  /// read_reply() until it returns nullopt.
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  void refresh();

  /// Returns whether the socket had room at the last refresh() or write(). Asking ZeroMQ each time
  /// would cost two system calls.
  bool writable() const { return writable_; }

  /// Sends a packet; call it only while writable(). A packet that the socket refuses is kept until
  /// it has room again.
  void write(std::string packet);

  struct Reply {
    std::string greeting;
    std::string body;
  };

  /// Returns what the peer's Listener::reply() sent, or nullopt if nothing more has arrived.
  std::optional<Reply> read_reply();

  /// Returns the descriptor to watch for connection events. When it is readable, call
  /// read_events().
  int events_descriptor() const { return events_.get(zmq::sockopt::fd); }
  Events read_events();

 private:
  zmq::socket_t socket_;
  zmq::socket_t events_;
  Framing framing_;
  std::optional<Address> address_;
  Greeting greeting_;
  bool has_dialled_ = false;
  bool has_connected_ = false;
  bool has_failed_ = false;
  bool is_connected_ = false;
  int tcp_descriptor_ = -1;
  bool writable_ = false;
  std::optional<std::string> refused_;
};

/// Returns the bytes that opening a connection puts on the wire, in both directions together.
std::size_t handshake_size(const Greeting& greeting, Framing framing);

}  // namespace covey::net
