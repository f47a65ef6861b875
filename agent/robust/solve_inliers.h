#pragma once

#include "agent/stage.h"
#include "common/graph/share.h"

namespace covey {

/// The last step of a robust run. Solves and certifies the graph of the edges that are inliers at
/// the stage's estimate, and repeats that, up to eight times, until the solution has the same
/// inliers. `stage` has all edges of the share, and gets the result.
Outcome solve_inliers(const Share& share, const AgentContext& agent, const SolveOptions& options,
                      Stage& stage);

}  // namespace covey
