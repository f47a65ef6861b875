#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace covey {

/// The user's file or flag is wrong. The command prints the message and exits 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}

  /// Makes the message "file:line: cause". Lines count from 1.
  InputError(std::string_view file, std::size_t line, std::string_view cause);
};

/// Thrown when a peer's message is malformed or does not fit this member's state.
class ProtocolError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown when a peer reports that it has failed.
class PeerFailed : public ProtocolError {
 public:
  using ProtocolError::ProtocolError;
};

/// Unwinds a method that has to end early. The message is the reason, as a sentence.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace covey
