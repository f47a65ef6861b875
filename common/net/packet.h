#pragma once

#include <optional>
#include <string>

#include "common/net/ledger.h"

namespace covey::net {

/// An encoded envelope on its way to the socket, with what the ledger needs to know of it.
struct Packet {
  std::string bytes;
  /// That of the message it carries part of. Acknowledgements and probes have none.
  std::optional<Phase> phase;
  bool is_resend = false;
};

}  // namespace covey::net
