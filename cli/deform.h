#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// The value of --stamp that uses no property.
inline constexpr const char* kNoStamp = "none";

/// Writes the mesh, bent from one trajectory to the other.
Exit deform(const Request& request);

}  // namespace covey::cli
