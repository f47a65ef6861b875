#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// The value of --stamp that ignores the vertices' keyframe and time properties.
inline constexpr const char* kNoStamp = "none";

/// Runs `covey deform`, which bends a mesh from the trajectory that it was built on to a corrected
/// one.
Exit deform(const Request& request);

}  // namespace covey::cli
