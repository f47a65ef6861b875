#include "common/net/tcp/sockets.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <utility>

namespace covey::net {
namespace {

constexpr int kFirstRedialMs = 2;
constexpr int kSlowestRedialMs = 50;
/// The slowest redial for a peer that has been away for long.
constexpr int kIdleRedialMs = 500;
/// Time for the last acknowledgement to reach the kernel.
constexpr int kLingerMs = 50;
/// The socket's queue is short, so that what a slow peer cannot take waits in the node: there
/// messages go first, and new values replace old ones.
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

/// Returns false if the socket has no room.
bool write_frame(zmq::socket_t& socket, std::string_view frame, bool is_last = false) {
  const auto flags =
      zmq::send_flags::dontwait | (is_last ? zmq::send_flags::none : zmq::send_flags::sndmore);
  return uninterrupted([&] { return socket.send(zmq::buffer(frame), flags); }).has_value();
}

zmq::socket_t open_socket(zmq::context_t& context, zmq::socket_type type) {
  zmq::socket_t socket(context, type);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::maxmsgsize,
             static_cast<std::int64_t>(framed_size(kMaxPacketBytes, Framing::kCurve)));
  return socket;
}

std::optional<MemberId> holder_of(const zmq::message_t& key, const Credentials& credentials) {
  const auto found = std::ranges::find(credentials.public_keys, encode_key(key.to_string_view()));
  if (found == credentials.public_keys.end()) return std::nullopt;
  return static_cast<MemberId>(found - credentials.public_keys.begin());
}

}  // namespace

Authenticator::Authenticator(zmq::context_t& context, const Credentials& credentials)
    : socket_(open_socket(context, zmq::socket_type::rep)), credentials_(credentials) {
  uninterrupted([&] { socket_.bind("inproc://zeromq.zap.01"); });
}

// The frames are those of ZeroMQ's RFC 27. The user id becomes a property of the caller's packets.
std::vector<Authenticator::Stranger> Authenticator::serve() {
  std::vector<Stranger> strangers;
  while (std::optional<zmq::message_t> version = read_frame(socket_)) {
    const zmq::message_t request_id = read_frame(socket_).value();
    read_frame(socket_);  // The domain.
    const zmq::message_t host = read_frame(socket_).value();
    zmq::message_t key;
    while (socket_.get(zmq::sockopt::rcvmore) != 0) key = read_frame(socket_).value();
    const std::optional<MemberId> holder = holder_of(key, credentials_);
    if (!holder) strangers.push_back({host.to_string(), key.to_string()});
    write_frame(socket_, version->to_string_view());
    write_frame(socket_, request_id.to_string_view());
    write_frame(socket_, holder ? "200" : "400");
    write_frame(socket_, "");
    write_frame(socket_, holder ? std::to_string(*holder) : "");
    write_frame(socket_, "", true);
  }
  return strangers;
}

Listener::Listener(zmq::context_t& context, const Address& address, int listen_fd,
                   const Credentials& credentials)
    : socket_(open_socket(context, zmq::socket_type::router)) {
  socket_.set(zmq::sockopt::ipv6, address.is_ipv6() || address.host == "*");
  socket_.set(zmq::sockopt::router_handover, true);
  socket_.set(zmq::sockopt::router_mandatory, true);
  socket_.set(zmq::sockopt::rcvhwm, static_cast<int>(kWindowChunks));
  socket_.set(zmq::sockopt::sndhwm, kQueuePackets);
  socket_.set(zmq::sockopt::linger, kLingerMs);
  // Reaps the connections of peers that have vanished without closing them.
  socket_.set(zmq::sockopt::tcp_keepalive, 1);
  if (credentials.are_given()) {
    socket_.set(zmq::sockopt::curve_server, true);
    socket_.set(zmq::sockopt::curve_secretkey, credentials.secret_key);
    socket_.set(zmq::sockopt::zap_domain, "covey");
  }
  if (listen_fd >= 0) {
    if (fcntl(listen_fd, F_SETFL, O_NONBLOCK) != 0) throw zmq::error_t();
    socket_.set(zmq::sockopt::use_fd, listen_fd);
  }
  uninterrupted([&] { socket_.bind(address.text()); });
}

std::optional<Listener::Incoming> Listener::receive() {
  std::optional<zmq::message_t> greeting = read_frame(socket_);
  is_unread_ = is_unread_ && greeting;
  if (!greeting) return std::nullopt;
  Incoming incoming{std::move(*greeting), read_body(socket_)};
  if (const char* user = zmq_msg_gets(incoming.packet.handle(), "User-Id")) {
    MemberId id = 0;
    if (std::from_chars(user, user + std::strlen(user), id).ec == std::errc())
      incoming.key_holder = id;
  }
  return incoming;
}

Listener::Outcome Listener::reply(std::string_view routing_id, std::string_view greeting,
                                  std::string_view body) {
  is_unread_ = true;
  try {
    if (!write_frame(socket_, routing_id)) return Outcome::kFull;
  } catch (const zmq::error_t& error) {
    if (error.num() != EHOSTUNREACH) throw;
    return Outcome::kClosed;
  }
  if (!greeting.empty()) write_frame(socket_, greeting);
  write_frame(socket_, body, true);
  return Outcome::kSent;
}

Dialler::Dialler(zmq::context_t& context, MemberId peer, const Credentials& credentials)
    : socket_(open_socket(context, zmq::socket_type::dealer)),
      events_(context, zmq::socket_type::pair),
      framing_(credentials.tcp_framing()) {
  // Not writable until connected, so nothing is counted or timed while the peer has yet to start.
  socket_.set(zmq::sockopt::immediate, true);
  socket_.set(zmq::sockopt::reconnect_ivl, kFirstRedialMs);
  socket_.set(zmq::sockopt::handshake_ivl, 0);
  socket_.set(zmq::sockopt::sndhwm, kQueuePackets);
  socket_.set(zmq::sockopt::rcvhwm, kQueuePackets);
  socket_.set(zmq::sockopt::linger, kLingerMs);
  if (credentials.are_given()) {
    std::string own(credentials.secret_key.size() + 1, '\0');
    if (zmq_curve_public(own.data(), credentials.secret_key.c_str()) != 0) throw zmq::error_t();
    socket_.set(zmq::sockopt::curve_serverkey, credentials.public_keys.at(peer));
    socket_.set(zmq::sockopt::curve_publickey, own.c_str());
    socket_.set(zmq::sockopt::curve_secretkey, credentials.secret_key);
  }

  const std::string monitor = fmt::format("inproc://events-{}", peer);
  uninterrupted([&] {
    constexpr int kEvents = ZMQ_EVENT_CONNECTED | ZMQ_EVENT_HANDSHAKE_SUCCEEDED |
                            ZMQ_EVENT_CONNECT_RETRIED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                            ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL;
    if (zmq_socket_monitor(socket_.handle(), monitor.c_str(), kEvents) != 0) throw zmq::error_t();
  });
  uninterrupted([&] { events_.connect(monitor); });
}

void Dialler::hang_up() {
  // This fails if ZeroMQ has already given the connection up.
  if (address_) zmq_disconnect(socket_.handle(), address_->text().c_str());
  address_.reset();
  has_connected_ = has_failed_ = is_connected_ = writable_ = false;
  tcp_descriptor_ = -1;
  refused_.reset();
}

void Dialler::dial(const Address& address, const Greeting& greeting) {
  hang_up();
  socket_.set(zmq::sockopt::reconnect_ivl_max,
              std::exchange(has_dialled_, true) ? kIdleRedialMs : kSlowestRedialMs);
  socket_.set(zmq::sockopt::ipv6, address.is_ipv6());
  socket_.set(zmq::sockopt::routing_id, encode(greeting));
  uninterrupted([&] { socket_.connect(address.text()); });
  address_ = address;
  greeting_ = greeting;
  refresh();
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

std::optional<Dialler::Reply> Dialler::read_reply() {
  const std::optional<zmq::message_t> frame = read_frame(socket_);
  if (!frame) return std::nullopt;
  if (!frame->more()) return Reply{.body = frame->to_string()};
  return Reply{frame->to_string(), read_body(socket_).to_string()};
}

Dialler::Events Dialler::read_events() {
  Events events;
  while (const std::optional<zmq::message_t> frame = read_frame(events_)) {
    read_body(events_);
    std::uint16_t event = 0;
    std::int32_t value = 0;
    std::memcpy(&event, frame->data(), sizeof event);
    std::memcpy(&value, frame->data<char>() + sizeof event, sizeof value);
    if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
      events.handshake_bytes += handshake_size(greeting_, framing_);
    // What befalls a connection that has been given up is of no more interest.
    if (!address_) continue;
    if (event == ZMQ_EVENT_CONNECTED) {
      tcp_descriptor_ = value;
    } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
      events.has_broken = false;
      has_connected_ = is_connected_ = true;
    } else {
      (event == ZMQ_EVENT_CONNECT_RETRIED ? events.has_broken : events.has_key_trouble) = true;
      has_failed_ = true;
      is_connected_ = false;
      tcp_descriptor_ = -1;
    }
  }
  return events;
}

std::size_t handshake_size(const Greeting& greeting, Framing framing) {
  // In ZMTP 3 each side sends 64 fixed bytes, and then commands that end with its properties: its
  // type and routing id. The sizes of CURVE's are from RFC 26.
  constexpr std::size_t kFixed = 64;
  constexpr std::size_t kProperties = 35;
  constexpr std::size_t kPlainReady = 6;
  constexpr std::size_t kHello = 200;
  constexpr std::size_t kWelcome = 168;
  constexpr std::size_t kInitiate = 257;
  constexpr std::size_t kReady = 30;
  const std::size_t callers = kProperties + encode(greeting).size();
  if (framing == Framing::kZeroMq) {
    return 2 * kFixed + framed_size(kPlainReady + callers) + framed_size(kPlainReady + kProperties);
  }
  return 2 * kFixed + framed_size(kHello) + framed_size(kWelcome) +
         framed_size(kInitiate + callers) + framed_size(kReady + kProperties);
}

}  // namespace covey::net
