#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// One robot of a live pair receives these bytes as the other's messages. The first byte says which
/// robot, and each message has a byte for its length.
void hear_live_messages(std::string_view input);

/// For the leader, and for the other.
std::vector<std::string> genuine_live_messages();

}  // namespace covey
