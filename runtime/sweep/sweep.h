#pragma once

#include <filesystem>

#include "runtime/sweep/grid.h"
#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// Executes the grid's runs that `folder` lacks, one at a time so that their times can be compared,
/// and writes the CSV and the page. After SIGINT or SIGTERM the remaining runs stay pending. Throws
/// InputError only before the first run.
Sweep run_grid(const Grid& grid, const std::filesystem::path& folder, bool shows_progress);

}  // namespace covey::sweep
