#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// One robot of a live pair hears these bytes as the other's news. The first byte says which, and
/// each message has a byte for its length.
void hear_live_messages(std::string_view input);

/// For the leader, and for the other.
std::vector<std::string> genuine_live_messages();

}  // namespace covey
