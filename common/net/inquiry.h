#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/conditions.h"
#include "common/net/credentials.h"

namespace covey::net {

/// Asks each member of a running team, as an onlooker, how it is getting on. Any member's secret
/// key will do. Returns the answers by rank, as soon as all have come or `patience` has run out.
std::vector<std::optional<std::string>> inquire(const std::vector<Address>& addresses,
                                                const Credentials& credentials,
                                                std::uint64_t team_id, Seconds patience);

}  // namespace covey::net
