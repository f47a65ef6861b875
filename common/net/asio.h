#pragma once

// Boost.Asio's IP addresses, and their conversions to and from an Endpoint.

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <boost/asio/ip/address.hpp>

#include "common/net/route.h"

namespace covey::net {

inline Endpoint endpoint_of(const boost::asio::ip::address& address, std::uint16_t port) {
  namespace ip = boost::asio::ip;
  const ip::address_v6 host =
      address.is_v6() ? address.to_v6() : ip::make_address_v6(ip::v4_mapped, address.to_v4());
  return {host.to_bytes(), static_cast<std::uint32_t>(host.scope_id()), port};
}

/// Returns the endpoint's host, as an IPv4 address if it is one.
inline boost::asio::ip::address ip_address_of(const Endpoint& endpoint) {
  namespace ip = boost::asio::ip;
  const ip::address_v6 host(endpoint.host, endpoint.scope);
  if (host.is_v4_mapped()) return ip::make_address_v4(ip::v4_mapped, host);
  return host;
}

}  // namespace covey::net
