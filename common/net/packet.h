#pragma once

#include <optional>
#include <string>

#include "common/net/envelope.h"
#include "common/net/ledger.h"
#include "common/net/route.h"

namespace covey::net {

/// An encoded envelope or a datagram on its way to the socket, with what the link and the ledger
/// need to know of it.
struct Packet {
  std::string bytes;
  /// The phase in which the packet's message or value was sent. Other packets, such as
  /// acknowledgements and probes, have nullopt and are counted under the current phase.
  std::optional<Phase> phase;
  bool is_resend = false;
  /// Whether the packet is a published value, which is not worth repairing if it is lost.
  bool is_expendable = false;
  /// Whether the packet is a hello or a welcome.
  bool is_handshake = false;
  /// Where a datagram goes.
  Route route;
};

/// What a link can take next.
struct Capacity {
  /// The most of a message to put in one packet.
  std::size_t chunk_bytes = kChunkBytes;
  /// The earliest time to send a published value. Until then, a newer one can replace it.
  Seconds value_time{0};
  /// The link's own estimate of its round trip, or zero if it has none.
  Seconds round_trip{0};
};

}  // namespace covey::net
