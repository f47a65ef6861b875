#include "deploy/address.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <random>
#include <stdexcept>

#include "common/base/errors.h"
#include "deploy/quantity.h"

namespace covey {
namespace {

constexpr std::string_view kScheme = "tcp://";

// Below the range that Linux gives to outgoing connections, which would otherwise take a port
// before the member that is to listen there has started.
constexpr int kFirstQuietPort = 10000;
constexpr int kQuietPorts = 22000;

bool is_host(std::string_view host) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
  };
  return host == "*" || (!host.empty() && std::ranges::all_of(host, allowed));
}

Descriptor tcp_socket() {
  return Descriptor(
      checked(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "cannot make a socket"));
}

int bind_loopback(const Descriptor& socket, std::uint16_t port) {
  const sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  return bind(socket.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

}  // namespace

std::string Address::text() const { return fmt::format("{}{}:{}", kScheme, host, port); }

bool Address::is_loopback() const {
  in_addr numeric{};
  if (inet_pton(AF_INET, host.c_str(), &numeric) != 1) return host == "localhost";
  return ntohl(numeric.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

Address parse_address(std::string_view text) {
  const std::string_view rest = text.substr(text.starts_with(kScheme) ? kScheme.size() : 0);
  const std::size_t colon = rest.rfind(':');
  const std::string_view host = rest.substr(0, colon);
  const std::uint64_t port =
      colon == std::string_view::npos ? 0 : parse_whole_number(rest.substr(colon + 1)).value_or(0);
  if (!is_host(host) || port == 0 || port > std::numeric_limits<std::uint16_t>::max()) {
    throw InputError(fmt::format(
        "the address '{}' must read tcp://HOST:PORT, with a name or IPv4 address and a port from 1 "
        "to 65535",
        text));
  }
  return {std::string(host), static_cast<std::uint16_t>(port)};
}

Listener listen_on_loopback() {
  constexpr const char* kFailure = "cannot listen on loopback";
  Descriptor socket = tcp_socket();
  checked(bind_loopback(socket, 0), kFailure);
  checked(listen(socket.number(), SOMAXCONN), kFailure);
  sockaddr_in bound{};
  socklen_t size = sizeof bound;
  checked(getsockname(socket.number(), reinterpret_cast<sockaddr*>(&bound), &size), kFailure);
  return {std::move(socket), {.port = ntohs(bound.sin_port)}};
}

std::vector<Address> free_loopback_addresses(std::size_t count) {
  std::random_device entropy;
  const int start = std::uniform_int_distribution(0, kQuietPorts - 1)(entropy);
  std::vector<Address> addresses;
  for (int i = 0; i < kQuietPorts && addresses.size() < count; ++i) {
    const auto port = static_cast<std::uint16_t>(kFirstQuietPort + ((start + i) % kQuietPorts));
    if (bind_loopback(tcp_socket(), port) == 0) addresses.push_back({.port = port});
  }
  if (addresses.size() < count) throw std::runtime_error("too few loopback ports are free");
  return addresses;
}

}  // namespace covey
