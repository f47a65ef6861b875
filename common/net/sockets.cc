#include "common/net/sockets.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <utility>

namespace covey::net {
namespace {

constexpr int kFirstRedialMs = 2;
constexpr int kSlowestRedialMs = 50;
/// The first redial follows any break; a second means that the first was refused.
constexpr int kRedialsToGiveUp = 2;
/// Time for the last acknowledgement to reach the kernel.
constexpr int kLingerMs = 50;
/// Short, so that what a slow peer cannot take waits in the link: there messages go first, and new
/// values replace old ones.
constexpr int kQueuePackets = 64;

/// A signal can interrupt even those ZeroMQ calls that do not wait.
template <typename Call>
auto uninterrupted(const Call& call) {
  while (true) {
    try {
      return call();
    } catch (const zmq::error_t& error) {
      if (error.num() != EINTR) throw;
    }
  }
}

std::optional<zmq::message_t> read_frame(zmq::socket_t& socket) {
  zmq::message_t frame;
  if (!uninterrupted([&] { return socket.recv(frame, zmq::recv_flags::dontwait); })) return {};
  return frame;
}

/// Reads the frames that follow the first of a message. Returns the second, if it is the last.
zmq::message_t read_body(zmq::socket_t& socket) {
  int frames = 0;
  std::optional<zmq::message_t> frame;
  while (socket.get(zmq::sockopt::rcvmore) != 0) {
    frame = read_frame(socket);
    if (!frame) break;
    ++frames;
  }
  return frame && frames == 1 ? std::move(*frame) : zmq::message_t();
}

zmq::socket_t open_socket(zmq::context_t& context, zmq::socket_type type, const Address& address) {
  zmq::socket_t socket(context, type);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::ipv6, address.is_ipv6());
  socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(kMaxPacketBytes));
  return socket;
}

}  // namespace

Listener::Listener(zmq::context_t& context, const Address& address, int listen_fd)
    : socket_(open_socket(context, zmq::socket_type::router, address)) {
  socket_.set(zmq::sockopt::router_handover, true);
  socket_.set(zmq::sockopt::rcvhwm, static_cast<int>(kWindowChunks));
  if (listen_fd >= 0) {
    if (fcntl(listen_fd, F_SETFL, O_NONBLOCK) != 0) throw zmq::error_t();
    socket_.set(zmq::sockopt::use_fd, listen_fd);
  }
  uninterrupted([&] { socket_.bind(address.text()); });
}

std::optional<Listener::Incoming> Listener::receive() {
  std::optional<zmq::message_t> greeting = read_frame(socket_);
  if (!greeting) return std::nullopt;
  return Incoming{std::move(*greeting), read_body(socket_)};
}

Dialler::Dialler(zmq::context_t& context, const Address& address, const Greeting& greeting)
    : socket_(open_socket(context, zmq::socket_type::dealer, address)),
      events_(context, zmq::socket_type::pair),
      handshake_bytes_(handshake_size(greeting)) {
  socket_.set(zmq::sockopt::routing_id, encode(greeting));
  // Not writable until connected, so nothing is booked or timed while the peer has yet to start.
  socket_.set(zmq::sockopt::immediate, true);
  socket_.set(zmq::sockopt::reconnect_ivl, kFirstRedialMs);
  socket_.set(zmq::sockopt::reconnect_ivl_max, kSlowestRedialMs);
  socket_.set(zmq::sockopt::sndhwm, kQueuePackets);
  socket_.set(zmq::sockopt::rcvhwm, 1);
  socket_.set(zmq::sockopt::linger, kLingerMs);

  const std::string monitor = fmt::format("inproc://events-{}", greeting.to);
  uninterrupted([&] {
    constexpr int kEvents = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_CONNECT_RETRIED;
    if (zmq_socket_monitor(socket_.handle(), monitor.c_str(), kEvents) != 0) throw zmq::error_t();
  });
  uninterrupted([&] { events_.connect(monitor); });
  uninterrupted([&] { socket_.connect(address.text()); });
}

// A monitor whose reader has gone would block ZeroMQ's thread.
Dialler::~Dialler() { zmq_socket_monitor(socket_.handle(), nullptr, 0); }

void Dialler::refresh() {
  writable_ = (uninterrupted([&] { return socket_.get(zmq::sockopt::events); }) & ZMQ_POLLOUT) != 0;
  if (writable_ && refused_) write(*std::exchange(refused_, std::nullopt));
}

void Dialler::write(std::string packet) {
  const auto send = [&] { return socket_.send(zmq::buffer(packet), zmq::send_flags::dontwait); };
  writable_ = uninterrupted(send).has_value();
  if (!writable_) refused_ = std::move(packet);
}

std::size_t Dialler::read_events() {
  std::size_t bytes = 0;
  while (const std::optional<zmq::message_t> frame = read_frame(events_)) {
    read_body(events_);
    std::uint16_t event = 0;
    std::memcpy(&event, frame->data(), sizeof(event));
    if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
      bytes += handshake_bytes_;
      note_alive();
    } else if (redials_ && !peer_has_left()) {
      ++*redials_;
    }
  }
  return bytes;
}

void Dialler::note_alive() { redials_ = 0; }

bool Dialler::peer_has_left() const { return redials_ == kRedialsToGiveUp; }

std::size_t handshake_size(const Greeting& greeting) {
  // In ZMTP 3 each side sends 64 fixed bytes, then a READY command with its type and routing id.
  constexpr std::size_t kFixedBytes = 64;
  constexpr std::size_t kReadyBytes = 41;
  return 2 * kFixedBytes + framed_size(kReadyBytes) +
         framed_size(kReadyBytes + encode(greeting).size());
}

}  // namespace covey::net
