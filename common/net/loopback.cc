#include "common/net/loopback.h"

#include <arpa/inet.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cstdint>
#include <random>
#include <stdexcept>
#include <utility>

namespace covey::net {
namespace {

constexpr const char* kLoopback = "127.0.0.1";

// Below the range that Linux gives to outgoing connections, which would otherwise take a port
// before the member that is to listen there has started.
constexpr int kFirstQuietPort = 10000;
constexpr int kQuietPorts = 22000;

Descriptor ipv4_socket(int type) {
  return Descriptor(checked(socket(AF_INET, type | SOCK_CLOEXEC, 0), "cannot make a socket"));
}

int bind_loopback(const Descriptor& socket, std::uint16_t port) {
  const sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  return bind(socket.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

}  // namespace

bool is_loopback(const Address& address) {
  in_addr numeric{};
  if (inet_pton(AF_INET, address.host.c_str(), &numeric) != 1) {
    return address.host == "localhost" || address.host == "[::1]";
  }
  return ntohl(numeric.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

BoundSocket listen_on_loopback() {
  constexpr const char* kFailure = "cannot listen on loopback";
  // The system chooses a port that is free for TCP, which is nearly always free for UDP too.
  constexpr int kTries = 100;
  for (int tries = 0; tries < kTries; ++tries) {
    Descriptor socket = ipv4_socket(SOCK_STREAM);
    checked(bind_loopback(socket, 0), kFailure);
    checked(listen(socket.number(), SOMAXCONN), kFailure);
    sockaddr_in bound{};
    socklen_t size = sizeof bound;
    checked(getsockname(socket.number(), reinterpret_cast<sockaddr*>(&bound), &size), kFailure);
    const std::uint16_t port = ntohs(bound.sin_port);
    Descriptor datagram_socket = ipv4_socket(SOCK_DGRAM);
    if (bind_loopback(datagram_socket, port) == 0)
      return {std::move(socket), std::move(datagram_socket), {kLoopback, port}};
  }
  throw std::runtime_error(kFailure + std::string(": no port is free for both TCP and UDP"));
}

std::vector<Address> free_loopback_addresses(std::size_t count) {
  std::random_device entropy;
  const int start = std::uniform_int_distribution(0, kQuietPorts - 1)(entropy);
  std::vector<Address> addresses;
  for (int i = 0; i < kQuietPorts && addresses.size() < count; ++i) {
    const auto port = static_cast<std::uint16_t>(kFirstQuietPort + ((start + i) % kQuietPorts));
    const auto is_free = [&](int type) { return bind_loopback(ipv4_socket(type), port) == 0; };
    if (is_free(SOCK_STREAM) && is_free(SOCK_DGRAM)) addresses.push_back({kLoopback, port});
  }
  if (addresses.size() < count) throw std::runtime_error("too few loopback ports are free");
  return addresses;
}

}  // namespace covey::net
