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

/// All that a live agent has accepted, as a g2o file that only grows. What has been appended
/// survives the process; after sync() it survives the machine too.
class Journal {
 public:
  /// Goes on with the team's journal at `path`, or begins one. Another team's is set aside, with a
  /// warning. Throws InputError if it is of a later format, and std::system_error.
  Journal(std::filesystem::path path, std::uint64_t team);

  /// Hands over all that has been accepted, in any life. It comes before any append(). A line that
  /// cannot be used gets a warning.
  void recover(const std::function<void(const PoseGraph&, Role)>& take);

  const std::filesystem::path& path() const { return path_; }

  /// Whether append() would return false.
  bool has_recovered(const PoseGraph& entry, Role role) const;

  /// Returns false for an entry that was recovered, once for each time that it was: a front end
  /// that starts again from its beginning repeats them. Throws std::system_error, with nothing
  /// appended.
  bool append(const PoseGraph& entry, Role role);

  /// Unlike the others, it may be called at any time from any thread.
  void sync() const;

  /// Once the mission is complete, and its measurements are in the output.
  void remove() const;

 private:
  void write(std::string_view text);

  std::filesystem::path path_;
  Descriptor file_;
  std::size_t size_ = 0;
  /// By the digest of the line.
  std::unordered_map<std::uint64_t, std::size_t> recovered_;
};

}  // namespace covey
