#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "common/net/address.h"

namespace covey::net {

/// An IPv6 address, or an IPv4 address mapped into one.
using IpAddress = std::array<unsigned char, 16>;

/// A numeric address and a port.
struct Endpoint {
  IpAddress host{};
  /// The interface of a link-local IPv6 address, or else 0.
  std::uint32_t scope = 0;
  std::uint16_t port = 0;

  /// Returns nullopt unless the address's host is an IP address.
  static std::optional<Endpoint> of(const Address& address);

  bool is_ipv4() const;
  /// Returns the host as an Address has it, with square brackets if it is IPv6.
  std::string host_text() const;
  Address address() const { return {host_text(), port}; }

  bool operator==(const Endpoint&) const = default;
};

/// The way that a datagram has come, or is to go.
struct Route {
  Endpoint remote;
  /// This machine's end. Answers must leave from the address that was called, or a firewall on the
  /// way drops them. All zeros leaves the choice to the operating system.
  IpAddress local{};
  /// Whether the datagram bypasses the member's listening address, which it may no longer have.
  bool is_roaming = false;
};

}  // namespace covey::net
