#pragma once

// Trajectories in the TUM format, "timestamp x y z qx qy qz qw", with a pose's key as its
// timestamp.

#include <span>
#include <string>
#include <string_view>

#include "common/graph/pose_graph.h"

namespace covey {

std::string format_tum(std::span<const Vertex> trajectory);

/// The same, for tools that read timestamps as doubles, which cannot tell symbol keys apart. If all
/// keys have one symbol, the timestamps are their indices, and a comment gives what to add to them.
std::string format_tum_by_index(std::span<const Vertex> trajectory);

/// Reads both. Throws InputError with `file`, the line and the cause. Timestamps must be whole
/// numbers.
Trajectory parse_tum(std::string_view text, std::string_view file);

/// The poses in order of line, with keys 0, 1, ... Timestamps may be any numbers, but must rise.
Trajectory parse_tum_in_order(std::string_view text, std::string_view file);

}  // namespace covey
