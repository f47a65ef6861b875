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

/// What a member carries from one epoch to the next, and through a restart. The fields are those of
/// proto/covey/v1/checkpoint.proto.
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

/// A member's NAME.checkpoint. It holds a signature, the encoded checkpoint, and a CRC-32 of that.
class CheckpointFile {
 public:
  CheckpointFile(const std::filesystem::path& folder, const Assignment& job);

  /// Empty if there is none for this very task. A damaged one is set aside, with a warning. Throws
  /// InputError if it cannot be read, or is of a later format.
  Checkpoint load() const;

  /// Never throws: a run is worth more than its checkpoint. The first failure gets a warning.
  void save(const Checkpoint& checkpoint);

  /// Once a second, unless saving is so slow that it would take over a tenth of the time.
  bool is_due() const { return Clock::now() >= due_; }

 private:
  using Clock = std::chrono::steady_clock;

  Checkpoint decode(std::string_view bytes) const;

  std::filesystem::path path_;
  std::uint64_t task_;
  int dimension_;
  Clock::time_point due_;
  bool has_warned_ = false;
};

}  // namespace covey
