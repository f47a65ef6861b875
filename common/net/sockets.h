#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <zmq.hpp>

#include "common/net/address.h"
#include "common/net/envelope.h"

// ZeroMQ's sockets, behind calls that never block. Their descriptors are edge-triggered: when one
// becomes readable, call the function named beside it before waiting again.

namespace covey::net {

/// Where all packets for this process arrive: a ROUTER socket.
class Listener {
 public:
  struct Incoming {
    zmq::message_t greeting;
    /// Empty if it came in several frames, which no member sends.
    zmq::message_t packet;
  };

  /// Binds to a numeric address, or else adopts `listen_fd`. Throws zmq::error_t.
  Listener(zmq::context_t& context, const Address& address, int listen_fd);

  /// Then call receive() until it returns nothing.
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  std::optional<Incoming> receive();

 private:
  zmq::socket_t socket_;
};

/// The way out to one peer: a DEALER socket that dials until it gets through, and again after a
/// break.
class Dialler {
 public:
  Dialler(zmq::context_t& context, const Address& address, const Greeting& greeting);
  ~Dialler();
  Dialler(const Dialler&) = delete;
  Dialler& operator=(const Dialler&) = delete;

  /// Then call refresh().
  int descriptor() const { return socket_.get(zmq::sockopt::fd); }
  void refresh();

  /// As last found by refresh() or write(): asking ZeroMQ each time would cost two system calls.
  bool writable() const { return writable_; }

  /// Only while writable. A packet that the socket refuses is kept until it has room again.
  void write(std::string packet);

  /// Then call read_events(), which returns the bytes spent on handshakes since the last call.
  int events_descriptor() const { return events_.get(zmq::sockopt::fd); }
  std::size_t read_events();

  /// Records that a packet came from the peer.
  void note_alive();

  /// Whether the peer was there once, and now refuses connections.
  bool peer_has_left() const;

 private:
  zmq::socket_t socket_;
  zmq::socket_t events_;
  std::size_t handshake_bytes_;
  bool writable_ = false;
  std::optional<std::string> refused_;
  /// Since the peer's last sign of life, if it ever gave one.
  std::optional<int> redials_;
};

/// The bytes that opening a connection puts on the wire, in both directions together.
std::size_t handshake_size(const Greeting& greeting);

}  // namespace covey::net
