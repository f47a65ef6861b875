#pragma once

#include <functional>

#include "common/graph/pose_graph.h"

namespace covey {

/// Returns the graph restricted to the poses and points for which `is_kept` is true. A kept key
/// that loses all its measurements stays, as a vertex.
PoseGraph subgraph(const PoseGraph& graph, const std::function<bool(Key)>& is_kept);

}  // namespace covey
