#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// Gives the datagrams that `input` describes to a member in mid-conversation. Most are sealed as
/// its peer would seal them, so that they get past the checksum or the encryption to the decoders.
/// Throws only if the member has a bug.
void hear_datagrams(std::string_view input);

/// Returns inputs made of well-formed frames and handshakes.
std::vector<std::string> genuine_datagram_inputs();

}  // namespace covey
