#pragma once

#include <filesystem>

#include "common/graph/pose_graph.h"

namespace covey {

/// The poses of a g2o or TUM file, told apart by content, for use with a graph of `dimension`.
/// Throws InputError if the file is bad or has no poses, or if `dimension` is 2 and a pose is out
/// of the plane.
Trajectory read_trajectory(const std::filesystem::path& path, int dimension);

}  // namespace covey
