#pragma once

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/report/report.h"

namespace covey {

/// Computes the cost of an estimate from any solver, and solves `graph` for a proved lower bound.
/// The estimate is certified only if its cost is within the relative `gap` of that bound.
///
/// A landmark that the estimate lacks is put where it costs least. A fixed pose that it has moved
/// is put back, and the estimate is then not certified. The truncated (--robust) and full-noise
/// costs have no bound. Throws InputError if a measured pose is missing, or the cost is not finite.
Evaluation evaluate(const PoseGraph& graph, const Trajectory& estimate, double gap,
                    const CostModel& model = {});

}  // namespace covey
