#pragma once

#include <filesystem>

#include "runtime/sweep/grid.h"

namespace covey::sweep {

/// Reads a sweep's TOML file, checks each value, and reads each file that it names. Throws
/// InputError with the line.
Grid read_grid(const std::filesystem::path& file);

}  // namespace covey::sweep
