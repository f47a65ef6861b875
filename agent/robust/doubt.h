#pragma once

#include <vector>

#include "agent/local_graph.h"

namespace covey {

/// For each edge, whether it is a loop closure that is neither corroborated nor part of a consensus
/// between two robots; see consensus.h. Both owners of a shared edge judge it by the edges that
/// they share.
std::vector<bool> find_doubted(const LocalGraph& graph, const Poses& poses);

}  // namespace covey
