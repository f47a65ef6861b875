#pragma once

#include <cstdint>

namespace covey {

/// A process's place in the team file: the agents in order from 0, then the server, if any.
using MemberId = std::uint32_t;

}  // namespace covey
