#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "deploy/descriptor.h"

namespace covey {

struct Address {
  std::string host = "127.0.0.1";
  std::uint16_t port = 0;

  bool operator==(const Address&) const = default;

  /// As "tcp://host:port".
  std::string text() const;

  /// Whether only this machine can reach it.
  bool is_loopback() const;
};

/// From "tcp://host:port" or "host:port". Throws InputError if it is neither.
Address parse_address(std::string_view text);

struct Listener {
  Descriptor socket;
  Address address;
};

/// Listens on a loopback port of the system's choosing. The socket is closed by exec.
Listener listen_on_loopback();

/// Loopback addresses that are free now, for processes that will start later.
std::vector<Address> free_loopback_addresses(std::size_t count);

}  // namespace covey
