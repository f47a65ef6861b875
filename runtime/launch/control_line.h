#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "common/os/descriptor.h"

namespace covey {

/// The local socket between the launcher and one member that it started. It carries what a
/// standalone member reads from and writes to files, so a launched team leaves nothing on the disk,
/// however it ends. Messages between members never use it.
class ControlLine {
 public:
  enum class Topic : std::uint8_t {
    // From the launcher to the member, in this order.
    kTeamFile,
    kInput,
    // From the member. A draft record comes with each result. The last message is kRecord or
    // kFailure.
    kProgress,
    kNotice,
    kEstimate,

    kDraftRecord,
    kRecord,
    kFailure,
  };

  struct Message {
    Topic topic;
    std::string text;
  };

  explicit ControlLine(Descriptor socket) : socket_(std::move(socket)) {}

  int descriptor() const { return socket_.number(); }

  /// Makes a send() or receive() that stalls for this long fail, as if the other end had closed.
  void set_timeout(int seconds) const;

  /// Sends one message. Returns false if the other end has closed.
  bool send(Topic topic, std::string_view text) const;

  /// Waits for the next message. Returns nullopt if the other end has closed.
  std::optional<Message> receive() const;

 private:
  Descriptor socket_;
};

}  // namespace covey
