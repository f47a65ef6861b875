#pragma once

// Protocol Buffers checks neither lengths nor finiteness. Everything in this folder that reads a
// peer's message does, and throws ProtocolError.

#include <string>
#include <string_view>

#include "common/base/errors.h"

namespace covey::wire {

/// Throws ProtocolError with this complaint unless the condition holds.
inline void require(bool condition, std::string_view complaint) {
  if (!condition) throw ProtocolError(std::string(complaint));
}

/// Decodes a Protocol Buffers message. Throws ProtocolError if the bytes are malformed.
template <typename Message>
Message parse(const std::string& bytes) {
  Message message;
  require(message.ParseFromString(bytes), "a message could not be decoded");
  return message;
}

/// Runs `read`, and names the sender in any ProtocolError that it throws.
template <typename Read>
auto from_peer(const std::string& name, Read read) {
  try {
    return read();
  } catch (const PeerFailed& error) {
    throw PeerFailed(name + " cannot be worked with: " + error.what());
  } catch (const ProtocolError& error) {
    throw ProtocolError(name + " cannot be worked with: " + error.what());
  }
}

}  // namespace covey::wire
