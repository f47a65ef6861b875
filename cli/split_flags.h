#pragma once

#include "cli/flag_set.h"

namespace covey::cli {

/// Those that split has beyond the flags of solve.
inline void deployment_flags(const Flags& flags) {
  SplitOptions& options = flags.request().split;
  flags.toggle("--insecure", "Make no keys, so that messages are not encrypted", options.insecure);
}

}  // namespace covey::cli
