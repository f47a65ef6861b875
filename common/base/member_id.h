#pragma once

#include <cstdint>

namespace covey {

/// A member's index in its team: the agents in order from 0, then the server, if any.
using MemberId = std::uint32_t;

}  // namespace covey
