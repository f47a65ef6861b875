#pragma once

// The INPUT of a command: one file, several, or folders of them.

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

/// The most files that the inputs may hold, whether they are graphs or not.
inline constexpr std::size_t kMaxInputFiles = 10'000;

struct TeamInput {
  PoseGraph graph;
  /// By rank, after their files, folders or keys. Empty if the input is one graph and not a team.
  std::vector<std::string> robots;
  Ownership ownership;
  /// Those that were read.
  std::vector<std::filesystem::path> files;
  Warnings warnings;
};

/// In natural order. Hidden files and folders are left out, and so are the results of earlier runs.
/// Throws InputError.
std::vector<std::filesystem::path> files_below(const std::filesystem::path& folder);

/// A folder stands for the graphs in it and below it, in natural order: 2.g2o before 10.g2o. See
/// join_sources() for how they become one. Throws InputError.
TeamInput read_team_input(const std::vector<std::filesystem::path>& inputs,
                          const ReadOptions& options = {});

}  // namespace covey
