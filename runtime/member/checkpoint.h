#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/membership/membership.h"
#include "runtime/member/assignment.h"

namespace covey {

/// The estimate that a member carries from one epoch to the next, and through a restart.
/// proto/covey/v1/checkpoint.proto documents the fields.
struct Checkpoint {
  Trajectory poses;
  std::optional<Scene> scene;
  net::EpochId frame = net::kFirstEpoch;
  std::optional<net::EpochId> finished;
  bool is_final = false;

  bool has_estimate() const { return !poses.empty() || scene; }
  net::RestoredState restored() const {
    return {.had_estimate = has_estimate(), .finished = finished};
  }
};

/// A member's file NAME.checkpoint. It holds a signature, the encoded checkpoint, and its CRC-32.
class CheckpointFile {
 public:
  CheckpointFile(const std::filesystem::path& folder, const Assignment& job);

  /// Returns the stored checkpoint, or an empty one unless it was saved for the same team, member,
  /// input and settings. A damaged file is renamed, with a warning. Throws InputError if the file
  /// cannot be read, or has a later format.
  Checkpoint load() const;

  /// Replaces the file atomically. A failure to write does not end the run: the first is logged as
  /// a warning, and none is thrown.
  void save(const Checkpoint& checkpoint);

  /// Returns whether it is time to save again: once a second, or less often if saving would take
  /// over a tenth of the time.
  bool is_due() const { return Clock::now() >= due_; }

 private:
  using Clock = std::chrono::steady_clock;

  Checkpoint decode(std::string_view bytes) const;

  std::filesystem::path path_;
  /// A digest of the team, the member, its input and the settings that bear on the answer.
  std::uint64_t task_;
  int dimension_;
  Clock::time_point due_;
  bool has_warned_ = false;
};

}  // namespace covey
