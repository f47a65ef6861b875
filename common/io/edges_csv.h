#pragma once

#include <string>

#include "common/graph/cost_model.h"
#include "common/graph/ownership.h"

namespace covey {

/// A header, then "from,to,residual,weight" for each measurement in order. The residual is its term
/// of the cost at `solution` before any truncation, and the weight is 0 if it is rejected, or else
/// 1. Throws InputError if a pose is missing.
std::string format_edges_csv(const PoseGraph& graph, const Trajectory& solution,
                             const CostModel& model = {}, const Ownership& ownership = {});

}  // namespace covey
