#pragma once

#include <cstdint>

namespace covey {

/// A pose's id, as it stands in the user's file.
using Key = std::uint64_t;

}  // namespace covey
