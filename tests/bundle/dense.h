#pragma once

// LARPG's first iteration, by dense algebra on the whole problem and finite differences.

#include "common/larpg/options.h"
#include "common/scene/scene.h"

namespace covey {

/// For frames that are cut into `agents` equal runs.
Estimate dense_iteration(const Scene& scene, int agents, const LarpgOptions& options);

/// The largest difference between corresponding unknowns; relative, for focal lengths.
double distance(const Estimate& a, const Estimate& b);

}  // namespace covey
