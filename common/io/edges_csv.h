#pragma once

#include <string>

#include "common/graph/cost_model.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Returns the text of edges.csv: a header, then "from,to,residual,weight" for each measurement in
/// order. The residual is its cost at `solution` before truncation, and the weight is 0 for an
/// outlier and otherwise 1. Throws InputError if a pose is missing.
std::string format_edges_csv(const PoseGraph& graph, const Trajectory& solution,
                             const CostModel& model = {}, const Ownership& ownership = {});

}  // namespace covey
