#pragma once

#include <string>

#include "common/graph/pose_graph.h"

namespace covey {

/// A header, then "from,to,residual,weight" for each measurement in order. The residual is its term
/// of the cost at `solution`, and the weight is 1. Throws InputError if a pose is missing.
std::string format_edges_csv(const PoseGraph& graph, const Trajectory& solution);

}  // namespace covey
