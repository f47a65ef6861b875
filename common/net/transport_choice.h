#pragma once

#include <cstdint>

namespace covey::net {

/// Which sockets a member uses.
enum class TransportChoice : std::uint8_t {
  kAuto,  ///< Datagrams to each peer that they reach, and ZeroMQ to the others.
  kTcp,   ///< ZeroMQ alone.
  kUdp,   ///< Datagrams alone.
};

}  // namespace covey::net
