#pragma once

// Executes one run of a sweep as a child process, so that a crash in it cannot end the sweep.

#include <filesystem>
#include <functional>
#include <optional>

#include "runtime/sweep/measures.h"
#include "runtime/sweep/runs.h"

namespace covey::sweep {

/// Executes `run` with its output in `folder`, and its warnings and errors in log.txt there. Calls
/// `tick` a few times a second meanwhile. Returns the run's measures, or nullopt if SIGINT or
/// SIGTERM arrives, which kills the run.
std::optional<Measures> attempt(const Run& run, const std::filesystem::path& folder,
                                const std::function<void()>& tick);

}  // namespace covey::sweep
