#pragma once

#include "cli/flag_set.h"
#include "cli/keygen.h"

namespace covey::cli {

inline void keygen_flags(const Flags& flags) {
  CLI::Option* out = flags.path(
      "--out", "FILE", Flags::with_default("A new file for the secret key", kDefaultKeyFile),
      flags.request().out);
  flags
      .path("--show", "FILE", "Make nothing, and print the public key of this secret key",
            flags.request().shown_key)
      ->excludes(out);
}

}  // namespace covey::cli
