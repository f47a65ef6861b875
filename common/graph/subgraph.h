#pragma once

#include <functional>

#include "common/graph/pose_graph.h"

namespace covey {

/// The part of the graph that is left with only some of its poses and points. One that loses all
/// its measurements stays, as a vertex.
PoseGraph subgraph(const PoseGraph& graph, const std::function<bool(Key)>& is_kept);

}  // namespace covey
