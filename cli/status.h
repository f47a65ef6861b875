#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// Runs `covey status`, which prints what each member of a running team is doing.
Exit status(const Request& request);

}  // namespace covey::cli
