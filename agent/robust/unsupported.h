#pragma once

#include <vector>

#include "agent/local_graph.h"

namespace covey {

/// Returns, for each edge, whether it is an unsupported loop closure: neither corroborated nor part
/// of a consensus between two robots (see consensus.h). Both owners of a shared edge decide that
/// from the edges that they share.
std::vector<bool> find_unsupported(const LocalGraph& graph, const Poses& poses);

}  // namespace covey
