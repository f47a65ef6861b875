#pragma once

// Parses the --hosts flag of `covey split`, which says on which machine each member runs.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/address.h"
#include "common/team/roster.h"

namespace covey {

inline constexpr std::uint16_t kDefaultPort = 7400;

/// Splits a comma-separated list, dropping the spaces before each entry.
std::vector<std::string> split_hosts(std::string_view list);

/// Returns the members' addresses by member id, given HOST or HOST:PORT for each. A host with no
/// port gets the first port from kDefaultPort that no other member has on that host. Throws
/// InputError.
std::vector<net::Address> host_addresses(const std::vector<std::string>& hosts, const Roster& team);

}  // namespace covey
