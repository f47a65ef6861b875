#include "tests/net/relay.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <condition_variable>
#include <list>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <thread>
#include <utility>

#include "common/net/receiver.h"

namespace covey::net {
namespace {

constexpr std::chrono::seconds kTimeout{3};

sockaddr_in loopback(std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int tcp_socket() { return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0); }

/// Returns -1 if refused.
int connect_to(std::uint16_t port) {
  const int fd = tcp_socket();
  const sockaddr_in address = loopback(port);
  if (connect(fd, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0) return fd;
  close(fd);
  return -1;
}

void write_all(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = send(fd, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return;
    if (count > 0) bytes.remove_prefix(count);
  }
}

/// Removes that many bytes from the front, or nothing if the stream is shorter.
std::optional<std::string_view> take(std::string_view& stream, std::size_t count) {
  if (stream.size() < count) return std::nullopt;
  const std::string_view front = stream.substr(0, count);
  stream.remove_prefix(count);
  return front;
}

/// The body of the next ZMTP frame that is not a command.
std::optional<std::string_view> take_packet(std::string_view& stream) {
  constexpr int kLongFrame = 2;
  constexpr int kCommand = 4;
  while (const auto flags = take(stream, 1)) {
    const auto digits = take(stream, (flags->front() & kLongFrame) != 0 ? 8 : 1);
    if (!digits) break;
    std::size_t size = 0;
    for (const char digit : *digits) size = size << 8 | static_cast<unsigned char>(digit);
    const auto body = take(stream, size);
    if (!body || (flags->front() & kCommand) == 0) return body;
  }
  return std::nullopt;
}

}  // namespace

class Relay::Impl {
 public:
  explicit Impl(std::uint16_t target_port)
      : acceptor_([this, target_port] { accept_all(target_port); }) {}

  ~Impl() {
    shutdown(listening_.fd, SHUT_RDWR);
    acceptor_.join();
    close(listening_.fd);
    for (const int fd : sockets_) shutdown(fd, SHUT_RDWR);
    for (std::thread& pump : pumps_) pump.join();
    for (const int fd : sockets_) close(fd);
  }

  std::uint16_t port() const { return listening_.port; }

  std::vector<Capture> captures() {
    std::unique_lock lock(mutex_);
    ended_.wait_for(lock, kTimeout, [this] { return running_ == 0; });
    return {captures_.begin(), captures_.end()};
  }

 private:
  void accept_all(std::uint16_t target_port) {
    while (true) {
      const int caller = accept4(listening_.fd, nullptr, nullptr, SOCK_CLOEXEC);
      if (caller < 0 && (errno == EINTR || errno == ECONNABORTED)) continue;
      if (caller < 0) return;
      const int target = connect_to(target_port);
      if (target < 0) {
        close(caller);
        continue;
      }
      const std::scoped_lock lock(mutex_);
      Capture& capture = captures_.emplace_back();
      start_pump(caller, target, capture.to_target);
      start_pump(target, caller, capture.from_target);
    }
  }

  void start_pump(int from, int to, std::string& record) {
    const int on = 1;
    setsockopt(to, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
    sockets_.push_back(from);
    ++running_;
    pumps_.emplace_back([this, from, to, &record] { pump(from, to, record); });
  }

  void pump(int from, int to, std::string& record) {
    std::array<char, 1 << 16> buffer{};
    while (true) {
      const ssize_t count = read(from, buffer.data(), buffer.size());
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) break;
      const std::string_view bytes(buffer.data(), count);
      write_all(to, bytes);
      const std::scoped_lock lock(mutex_);
      record += bytes;
    }
    shutdown(to, SHUT_WR);
    const std::scoped_lock lock(mutex_);
    --running_;
    ended_.notify_all();
  }

  ListeningSocket listening_ = open_listening_socket();
  std::mutex mutex_;
  std::condition_variable ended_;
  std::list<Capture> captures_;
  std::vector<int> sockets_;
  std::vector<std::thread> pumps_;
  int running_ = 0;
  std::thread acceptor_;
};

Relay::Relay(std::uint16_t target_port) : impl_(std::make_unique<Impl>(target_port)) {}

Relay::~Relay() = default;

std::uint16_t Relay::port() const { return impl_->port(); }

std::string Relay::address() const { return loopback_address(port()); }

std::vector<Relay::Capture> Relay::captures() const { return impl_->captures(); }

std::uint64_t Relay::bytes() const {
  std::uint64_t total = 0;
  for (const Capture& capture : captures()) {
    total += capture.to_target.size() + capture.from_target.size();
  }
  return total;
}

std::vector<std::string> payloads_in(std::string_view stream) {
  constexpr std::size_t kZmtpGreetingBytes = 64;
  if (!take(stream, kZmtpGreetingBytes)) return {};
  Receiver receiver;
  while (const std::optional<std::string_view> packet = take_packet(stream)) {
    const std::optional<Envelope> envelope = decode_envelope(*packet);
    if (!envelope || (envelope->chunk && !receiver.accept(std::move(*envelope->chunk)))) {
      throw std::runtime_error("the captured stream holds an invalid packet");
    }
  }
  std::vector<std::string> payloads;
  for (Arrival& arrival : receiver.take_arrivals()) {
    payloads.push_back(std::move(arrival.message.payload));
  }
  return payloads;
}

ListeningSocket open_listening_socket() {
  const int fd = tcp_socket();
  sockaddr_in address = loopback(0);
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof(address);
  if (bind(fd, generic, size) != 0 || listen(fd, SOMAXCONN) != 0 ||
      getsockname(fd, generic, &size) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot listen on loopback");
  }
  return {fd, ntohs(address.sin_port)};
}

std::string loopback_address(std::uint16_t port) {
  return "tcp://127.0.0.1:" + std::to_string(port);
}

}  // namespace covey::net
