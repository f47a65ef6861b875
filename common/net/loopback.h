#pragma once

#include <cstddef>
#include <vector>

#include "common/net/address.h"
#include "common/os/descriptor.h"

namespace covey::net {

/// Returns whether `address` can be reached only from this machine.
bool is_loopback(const Address& address);

struct BoundSocket {
  Descriptor socket;
  /// A UDP socket on the same port.
  Descriptor datagram_socket;
  Address address;
};

/// Listens on a loopback port of the system's choosing. The sockets are closed by exec.
BoundSocket listen_on_loopback();

/// Returns `count` loopback addresses whose ports are free now, for processes that will start
/// later.
std::vector<Address> free_loopback_addresses(std::size_t count);

}  // namespace covey::net
