#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>
#include <unordered_map>

#include "common/graph/pose_graph.h"
#include "common/os/descriptor.h"
#include "runtime/member/live/role.h"

namespace covey {

/// An append-only g2o file of every measurement that a live agent has accepted, from which it
/// recovers after a restart. An appended entry survives a crash of the process; after sync() it
/// survives a power cut too.
class Journal {
 public:
  /// Opens the journal at `path`, or creates it. A journal of another `team` id is renamed, with a
  /// warning. Throws InputError if the file has a later format or is in use, and std::system_error.
  Journal(std::filesystem::path path, std::uint64_t team);

  /// Calls `take` with each entry in the file, whichever incarnation wrote it. Call this before the
  /// first append(). A line that cannot be used is skipped, with a warning.
  void recover(const std::function<void(const PoseGraph&, MeasurementRole)>& take);

  const std::filesystem::path& path() const { return path_; }

  /// Returns whether `entry` repeats a recovered entry, so that append() would skip it.
  bool has_recovered(const PoseGraph& entry, MeasurementRole role) const;

  /// Appends `entry` and returns true, unless it repeats a recovered entry: a front end that
  /// restarts from its beginning sends those again. Each recovered entry cancels one repeat. Throws
  /// std::system_error, with nothing appended.
  bool append(const PoseGraph& entry, MeasurementRole role);

  /// Flushes the file to disk. Unlike the other functions, it may be called from any thread at any
  /// time.
  void sync() const;

  /// Deletes the file. Call it once the mission is complete, and its measurements are in the
  /// output.
  void remove() const;

 private:
  void write(std::string_view text);

  std::filesystem::path path_;
  Descriptor file_;
  std::size_t size_ = 0;
  /// How many recovered entries have yet to be repeated, by the digest of the entry's line.
  std::unordered_map<std::uint64_t, std::size_t> recovered_;
};

}  // namespace covey
