#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace covey::net {

/// A TCP relay on loopback that records what passes: a witness independent of the ledger.
class Relay {
 public:
  /// The bytes of one connection.
  struct Capture {
    std::string to_target;
    std::string from_target;
  };

  /// Listens on a free port. While nothing listens at the target, callers are hung up on.
  explicit Relay(std::uint16_t target_port);
  ~Relay();

  std::uint16_t port() const;
  /// As "tcp://127.0.0.1:port".
  std::string address() const;

  /// Both wait, for a few seconds at most, until the open connections have ended.
  std::vector<Capture> captures() const;
  std::uint64_t bytes() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// The payloads of the whole messages in one direction of a captured connection, in the order sent.
/// Throws std::runtime_error if the stream holds anything but ZeroMQ frames of valid packets.
std::vector<std::string> payloads_in(std::string_view stream);

/// A TCP socket that listens on a free loopback port. The caller closes the descriptor.
struct ListeningSocket {
  int fd = -1;
  std::uint16_t port = 0;
};
ListeningSocket open_listening_socket();

/// As "tcp://127.0.0.1:port".
std::string loopback_address(std::uint16_t port);

}  // namespace covey::net
