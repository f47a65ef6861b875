#pragma once

// Reads the INPUT argument of a command: one file, several, or folders of them.

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

/// The max number of files in the inputs, whether they are graphs or not.
inline constexpr std::size_t kMaxInputFiles = 10'000;

/// The joined graph of a command's input files, and the robots that they describe.
struct TeamInput {
  PoseGraph graph;
  /// The robots' names by member id, taken from their files, folders or keys. Empty if the input is
  /// one graph and not a team.
  std::vector<std::string> robots;
  Ownership ownership;
  /// The files that the graph was read from.
  std::vector<std::filesystem::path> files;
  Warnings warnings;
};

/// Returns the files in `folder` and its subfolders, in natural order: 2.g2o before 10.g2o. Hidden
/// files and folders, and the results of earlier runs, are left out. Throws InputError.
std::vector<std::filesystem::path> files_below(const std::filesystem::path& folder);

/// Reads pose graph files and joins them with join_sources(). A folder stands for the graphs among
/// its files_below(). Throws InputError.
TeamInput read_team_input(const std::vector<std::filesystem::path>& inputs,
                          const ReadOptions& options = {});

}  // namespace covey
