#pragma once

// The value of --hosts.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/address.h"
#include "common/team/roster.h"

namespace covey {

inline constexpr std::uint16_t kDefaultPort = 7400;

/// The entries between commas.
std::vector<std::string> split_hosts(std::string_view list);

/// The members' addresses by rank, from HOST or HOST:PORT for each. One with no port gets the first
/// from kDefaultPort that no other member has on that host. Throws InputError.
std::vector<net::Address> host_addresses(const std::vector<std::string>& hosts, const Roster& team);

}  // namespace covey
