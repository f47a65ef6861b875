#pragma once

#include "cli/commands.h"

namespace covey::cli {

/// Runs the command that the arguments name, or prints the help or the version. Throws InputError
/// if the arguments are not valid.
Exit run(int argc, const char* const* argv);

}  // namespace covey::cli
