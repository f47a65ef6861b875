#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/base/rank.h"

namespace covey::net {

/// What one process exchanged with one peer during one phase. Bytes are those on the socket:
/// ZeroMQ's framing and handshakes, acknowledgements and resends included.
struct TrafficRow {
  std::string phase;
  Rank peer = 0;
  /// Packets written to the socket.
  std::uint64_t messages = 0;
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  /// The part of `sent` that repeated an earlier packet.
  std::uint64_t resent = 0;
  /// Lost in the emulator, and so not in `sent`.
  std::uint64_t dropped = 0;
};

struct Traffic {
  std::vector<TrafficRow> rows;
  /// Packets that arrived malformed and were thrown away.
  std::uint64_t rejected = 0;
};

}  // namespace covey::net
