#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// Runs `covey sweep`, which runs a grid of experiments and compares the methods.
Exit sweep(const Request& request);

}  // namespace covey::cli
