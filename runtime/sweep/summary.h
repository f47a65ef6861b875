#pragma once

#include <filesystem>
#include <string>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// For a person at the end of the command: the methods to choose, and where the files went.
std::string format_summary(const Sweep& sweep, const std::filesystem::path& folder);

}  // namespace covey::sweep
