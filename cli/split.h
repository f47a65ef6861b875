#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// Runs `covey split`, which writes each robot's input and all else that a deployed team needs.
Exit split(const Request& request);

}  // namespace covey::cli
