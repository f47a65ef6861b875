#pragma once

#include <optional>
#include <string>

#include "common/net/ledger.h"

namespace covey::net {

/// An encoded envelope on its way to the socket, with what the ledger needs to know of it.
struct Packet {
  std::string bytes;
  /// The phase in which the packet's message or value was sent. Other packets, such as
  /// acknowledgements and probes, have nullopt and are counted under the current phase.
  std::optional<Phase> phase;
  bool is_resend = false;
};

}  // namespace covey::net
