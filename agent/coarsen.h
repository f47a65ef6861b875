#pragma once

#include "agent/communicator.h"
#include "common/graph/coarsen.h"

namespace covey {

/// Coarsens the share to one keyframe in each `spacing` metres of path. `graph` is the share's.
/// Every agent calls it: neighbours exchange the keyframes of their public poses, in one hop, and
/// so hold bit-identical coarse measurements.
Coarsening coarsen_together(Communicator& comm, const Share& share, const LocalGraph& graph,
                            double spacing);

/// Returns the outcome for the full graph, which no proof about the coarse one covers.
Outcome for_the_full_graph(const Outcome& coarse);

}  // namespace covey
