#pragma once

// Reads the measurements.csv of dpgo and Kimera-Multi. Pose p of robot r gets the key of GTSAM's
// Symbol('a' + r, p).

#include <string_view>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

bool is_dpgo_header(std::string_view line);

/// Parses a pose graph in dpgo's CSV format. Throws InputError with `file`, the line and the cause.
/// `warnings` may be null.
PoseGraph parse_dpgo_csv(std::string_view text, std::string_view file, const ReadOptions& options,
                         Warnings* warnings);

}  // namespace covey
