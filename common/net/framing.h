#pragma once

#include <cstddef>
#include <cstdint>

namespace covey::net {

/// How a link puts a packet on the wire.
enum class Framing : std::uint8_t {
  kZeroMq,
  kCurve,     ///< ZeroMQ with keys.
  kDatagram,  ///< The packet is the whole payload of a UDP datagram.
};

/// The IPv4 and UDP headers of a datagram.
inline constexpr std::size_t kUdpHeaderBytes = 28;

/// Returns the bytes of TCP or UDP payload that a packet occupies.
constexpr std::size_t framed_size(std::size_t bytes, Framing framing = Framing::kZeroMq) {
  constexpr std::size_t kBoxBytes = 33;
  if (framing == Framing::kDatagram) return bytes;
  if (framing == Framing::kCurve) bytes += kBoxBytes;
  return bytes + (bytes <= 255 ? 2 : 9);
}

}  // namespace covey::net
