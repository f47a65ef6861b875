#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <zmq.hpp>

#include "common/net/address.h"
#include "common/net/credentials.h"
#include "common/net/envelope.h"

// ZeroMQ's sockets, behind calls that never block. Their descriptors are edge-triggered: when one
// becomes readable, call the function named beside it before waiting again.

namespace covey::net {

/// Admits the holders of the team's keys to the context's listener, and nobody else. It must exist
/// before the listener does: with nobody to ask, ZeroMQ would admit anyone.
class Gate {
 public:
  /// The credentials must outlive the object.
  Gate(zmq::context_t& context, const Credentials& credentials);

  /// Then call serve(), which returns how many callers it has turned away.
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  int serve();

 private:
  zmq::socket_t socket_;
  const Credentials& credentials_;
};

/// Where all packets for this process arrive: a ROUTER socket.
class Listener {
 public:
  struct Incoming {
    zmq::message_t greeting;
    /// Empty if it came in several frames, which no member sends.
    zmq::message_t packet;
    /// Whose key the sender has proved to hold, if there are keys.
    std::optional<Rank> key_holder;
  };

  /// Binds to a numeric address, or else adopts `listen_fd`. Throws zmq::error_t.
  Listener(zmq::context_t& context, const Address& address, int listen_fd,
           const Credentials& credentials);

  /// Then call receive() until it returns nothing.
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  std::optional<Incoming> receive();

  /// Answers on the caller's own connection, unless that is full. Then call receive().
  void reply(Incoming& incoming, std::string_view answer);

 private:
  zmq::socket_t socket_;
};

/// Its own, and the two ends of its monitor.
inline constexpr int kSocketsPerDialler = 3;

/// The way out to one peer: a DEALER socket that dials until it gets through, and again after a
/// break.
class Dialler {
 public:
  /// What has happened to the connection since the last look.
  struct Events {
    std::size_t handshake_bytes = 0;
    /// An attempt to connect has failed, or a connection has closed.
    bool has_broken = false;
    bool has_key_trouble = false;
  };

  Dialler(zmq::context_t& context, Rank peer, const Credentials& credentials);
  ~Dialler();
  Dialler(const Dialler&) = delete;
  Dialler& operator=(const Dialler&) = delete;

  /// Gives up any earlier connection, with the packets that wait in it. The address is numeric.
  void dial(const Address& address, const Greeting& greeting);
  const std::optional<Address>& address() const { return address_; }
  const Greeting& greeting() const { return greeting_; }

  /// Whether it has got through since the last dial().
  bool has_connected() const { return has_connected_; }

  /// Then call refresh().
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  void refresh();

  /// As last found by refresh() or write(): asking ZeroMQ each time would cost two system calls.
  bool writable() const { return writable_; }

  /// Only while writable. A packet that the socket refuses is kept until it has room again.
  void write(std::string packet);

  /// What Listener::reply() sent, if it has arrived.
  std::optional<std::string> read_reply();

  /// Then call read_events().
  int events_descriptor() const { return events_.get(zmq::sockopt::fd); }
  Events read_events();

 private:
  zmq::socket_t socket_;
  zmq::socket_t events_;
  bool is_encrypted_;
  std::optional<Address> address_;
  Greeting greeting_;
  bool has_connected_ = false;
  bool writable_ = false;
  std::optional<std::string> refused_;
};

/// The bytes that opening a connection puts on the wire, in both directions together.
std::size_t handshake_size(const Greeting& greeting, bool is_encrypted);

}  // namespace covey::net
