#pragma once

#include <vector>

#include "agent/local_graph.h"
#include "common/linalg/block_pattern.h"

namespace covey {

/// Decides whether the robot's Schur complement, whose pattern is `schur`, is too dense to be worth
/// sending. If so, returns a cluster for each public pose, numbered from 0; otherwise an empty
/// list.
///
/// Centres are picked one by one, each as far along the robot's own edges from the others as can
/// be, and a pose joins the nearest.
std::vector<int> cluster_if_dense(const LocalGraph& graph, const BlockPattern& schur);

}  // namespace covey
