#pragma once

#include <filesystem>
#include <vector>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

/// Reads the poses of a g2o or TUM file, detected by content, for use with a graph of `dimension`.
/// Throws InputError if the file is bad or has no poses, or if `dimension` is 2 and a pose is out
/// of the plane.
Trajectory read_trajectory(const std::filesystem::path& path, int dimension);

/// Reads a reference trajectory for the sorted keys `poses`. A TUM file whose timestamps are not
/// those keys, but which has a line for each, is matched in order, with a warning. Throws
/// InputError as read_trajectory() does, and if the file has none of the poses.
Trajectory read_reference(const std::filesystem::path& path, int dimension,
                          const std::vector<Key>& poses, Warnings& warnings);

}  // namespace covey
