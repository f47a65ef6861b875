#pragma once

#include "cli/commands.h"

namespace covey::cli {

inline constexpr const char* kDefaultKeyFile = "covey.key";

/// Prints a public key, alone on standard output.
Exit keygen(const Request& request);

}  // namespace covey::cli
