#pragma once

#include <functional>

#include "common/graph/pose_graph.h"

// A graph is one cycle if it is connected and every pose has two measurements. Priors and landmarks
// do not count.

namespace covey {

/// Throws InputError, naming the pose, unless each own pose has exactly two relative measurements.
/// This is the part of the cycle check that a robot can do alone.
void require_two_edges_each(const PoseGraph& graph, const std::function<bool(Key)>& is_own);

/// Throws InputError if the team's graph has more than one connected component.
void require_one_ring(std::size_t components);

/// Throws InputError, with the cause, unless the whole graph is one cycle.
void require_one_cycle(const PoseGraph& graph);

}  // namespace covey
