#pragma once

#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// Returns one measurement's term of the cost, as defined at Measurement. A prior ignores `from`.
double cost(const Measurement& measurement, const Pose& from, const Pose& to);

/// Returns each measurement's cost, in order. Throws InputError if `estimate` lacks a measured
/// pose.
std::vector<double> edge_costs(const PoseGraph& graph, const Trajectory& estimate);

/// Returns the graph's total cost at `estimate`: the sum of edge_costs().
double cost(const PoseGraph& graph, const Trajectory& estimate);

}  // namespace covey
