#pragma once

#include <functional>

#include "common/graph/pose_graph.h"

// A graph is one cycle if it is connected and every pose has two measurements. Priors and landmarks
// do not count.

namespace covey {

/// The part of that which a robot can tell of its own poses. Throws InputError naming a pose.
void require_two_edges_each(const PoseGraph& graph, const std::function<bool(Key)>& is_own);

/// The rest, given the number of connected components. Throws InputError.
void require_one_ring(std::size_t components);

/// Throws InputError with the cause.
void require_one_cycle(const PoseGraph& graph);

}  // namespace covey
