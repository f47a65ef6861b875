#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/net/address.h"
#include "common/net/conditions.h"
#include "common/net/credentials.h"
#include "common/net/transport_choice.h"

namespace covey::net {

/// Asks each member of a running team for its status, as a status client. Any member's secret key
/// will do. Returns the answers by member id, as soon as all have come or `timeout` has passed; a
/// member that did not answer has nullopt.
std::vector<std::optional<std::string>> query_status(
    const std::vector<Address>& addresses, const Credentials& credentials, std::uint64_t team_id,
    Seconds timeout, TransportChoice transport = TransportChoice::kAuto);

}  // namespace covey::net
