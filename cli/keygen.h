#pragma once

#include "cli/commands.h"

namespace covey::cli {

inline constexpr const char* kDefaultKeyFile = "covey.key";

/// Runs `covey keygen`: makes or reads a secret key, and prints only its public key on standard
/// output.
Exit keygen(const Request& request);

}  // namespace covey::cli
