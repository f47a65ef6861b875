#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "common/os/descriptor.h"

namespace covey {

/// The private line between the launcher and one member that it started. It stands in for the
/// files that a member reads and writes when it runs alone, so a launched team leaves nothing on
/// the disk, however it ends. It is no part of the team's network.
class ControlLine {
 public:
  enum class Topic : std::uint8_t {
    // To the member, in this order.
    kTeamFile,
    kInput,
    // From it. A draft comes with each result; a record or a failure is its last word.
    kProgress,
    kNotice,
    kEstimate,

    kDraftRecord,
    kRecord,
    kFailure,
  };

  struct Note {
    Topic topic;
    std::string text;
  };

  explicit ControlLine(Descriptor socket) : socket_(std::move(socket)) {}

  int descriptor() const { return socket_.number(); }

  /// From now on a wait that gets nowhere for this long counts as the other end having gone.
  void set_timeout(int seconds) const;

  /// False if the other end has gone.
  bool send(Topic topic, std::string_view text) const;

  /// Waits for the next note. Nothing if the other end has gone.
  std::optional<Note> receive() const;

 private:
  Descriptor socket_;
};

}  // namespace covey
