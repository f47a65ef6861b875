#pragma once

#include <cstddef>
#include <vector>

#include "common/net/address.h"
#include "deploy/descriptor.h"

namespace covey {

/// Whether only this machine can reach it.
bool is_loopback(const net::Address& address);

struct Listener {
  Descriptor socket;
  net::Address address;
};

/// Listens on a loopback port of the system's choosing. The socket is closed by exec.
Listener listen_on_loopback();

/// Loopback addresses that are free now, for processes that will start later.
std::vector<net::Address> free_loopback_addresses(std::size_t count);

}  // namespace covey
