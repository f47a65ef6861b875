#pragma once

// One run, as a process of its own, so that whatever befalls it leaves the sweep standing.

#include <filesystem>
#include <functional>
#include <optional>

#include "runtime/sweep/measures.h"
#include "runtime/sweep/runs.h"

namespace covey::sweep {

/// Makes the run in `folder`, where its warnings and errors go to log.txt, and calls `tick` a few
/// times a second meanwhile. SIGINT or SIGTERM kills it, and gives nothing: a run that was cut
/// short measures nothing.
std::optional<Measures> attempt(const Run& run, const std::filesystem::path& folder,
                                const std::function<void()>& tick);

}  // namespace covey::sweep
