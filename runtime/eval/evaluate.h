#pragma once

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/report/report.h"

namespace covey {

/// Judges an estimate from anywhere: solves `graph` for a proved lower bound, and calls the
/// estimate certified only if its own cost is within `gap` of that. A point that it lacks is put
/// where it costs least. A fixed pose that it has moved is put back, and it is then not certified.
/// The truncated cost and that of full noise have no bound. Throws InputError if it lacks a
/// measured pose, or its cost is not finite.
Evaluation evaluate(const PoseGraph& graph, const Trajectory& estimate, double gap,
                    const CostModel& model = {});

}  // namespace covey
