#pragma once

#include "agent/radio.h"
#include "common/graph/coarsen.h"

namespace covey {

/// Every agent calls it. Neighbours tell each other the keyframes of the poses that they share, in
/// one hop, and so hold the same coarse measurements to the bit. `graph` is that of the share.
Coarsening coarsen_together(Radio& radio, const Share& share, const LocalGraph& graph,
                            double spacing);

/// What is left of a coarse graph's outcome: no proof about it covers the full one.
Outcome for_the_full_graph(const Outcome& coarse);

}  // namespace covey
