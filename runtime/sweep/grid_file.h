#pragma once

#include <filesystem>

#include "runtime/sweep/grid.h"

namespace covey::sweep {

/// Checks each value, and reads each file that the grid names. Throws InputError with the line.
Grid read_grid(const std::filesystem::path& file);

}  // namespace covey::sweep
