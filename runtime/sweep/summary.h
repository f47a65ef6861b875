#pragma once

#include <filesystem>
#include <string>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// Returns the text printed at the end of a sweep: the methods to choose, and where the files went.
std::string format_summary(const Sweep& sweep, const std::filesystem::path& folder);

}  // namespace covey::sweep
