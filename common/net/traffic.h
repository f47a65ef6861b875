#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/base/member_id.h"

namespace covey::net {

/// What one process exchanged with one peer during one phase. Bytes are TCP or UDP payload:
/// framing, handshakes, acknowledgements, parity and resends included.
struct TrafficRow {
  std::string phase;
  MemberId peer = 0;
  /// Packets written to the socket.
  std::uint64_t messages = 0;
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  /// The part of `sent` that was spent against loss: resends, repeats and parity.
  std::uint64_t resent = 0;
  /// The bytes lost in the emulator, which are not in `sent`.
  std::uint64_t dropped = 0;
  /// Which transports carried packets to the peer. Unanswered handshakes do not count.
  bool used_tcp = false;
  bool used_udp = false;
};

/// One process's counts of packets and bytes, with a row for each phase and peer.
struct Traffic {
  std::vector<TrafficRow> rows;
  /// Packets that arrived malformed and were thrown away.
  std::uint64_t rejected = 0;
};

}  // namespace covey::net
