#pragma once

// The two ways in for a peer's bytes, as targets for a fuzzer and for seeded tests.

#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// The first byte picks a target. Either a member replays a real run, with one of the messages
/// that it got replaced by the input; or a node takes the input as a series of packets. It must
/// end in an outcome or a rejection, and in nothing worse.
void hear(std::string_view input);

/// Inputs that hold the real messages and packets.
std::vector<std::string> genuine_inputs();

}  // namespace covey
