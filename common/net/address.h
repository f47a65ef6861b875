#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey::net {

/// The host and port at which a member listens, for both TCP and UDP.
struct Address {
  /// A name, an IPv4 address, an IPv6 address in square brackets, or "*" for every interface.
  std::string host;
  std::uint16_t port = 0;

  /// Reads "tcp://host:port". Throws InputError for anything else.
  static Address parse(std::string_view text);

  std::string text() const;
  bool is_ipv6() const { return host.starts_with('['); }

  /// Returns this address in a form that needs no DNS lookup, or nullopt if the host is a name
  /// other than "localhost".
  std::optional<Address> numeric() const;

  bool operator==(const Address&) const = default;
};

}  // namespace covey::net
