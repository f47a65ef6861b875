#pragma once

// Trajectories in the TUM format, "timestamp x y z qx qy qz qw", with a pose's key as its
// timestamp.

#include <span>
#include <string>
#include <string_view>

#include "common/graph/pose_graph.h"

namespace covey {

std::string format_tum(std::span<const Vertex> trajectory);

/// Returns TUM text for tools that read timestamps as doubles, which cannot tell symbol keys apart.
/// If all keys have one symbol, the timestamps are their indices, and a comment gives the offset.
std::string format_tum_by_index(std::span<const Vertex> trajectory);

/// Parses TUM text whose timestamps are whole numbers, as format_tum() and format_tum_by_index()
/// write it. Throws InputError with `file`, the line and the cause.
Trajectory parse_tum(std::string_view text, std::string_view file);

/// Parses TUM text, and gives the poses the keys 0, 1, ... in order of line. Timestamps may be any
/// numbers, but must not decrease.
Trajectory parse_tum_in_order(std::string_view text, std::string_view file);

}  // namespace covey
