#pragma once

// The baseline for a team's traffic: the bytes of sending the whole problem to one machine, and the
// solution back. Each measurement goes once, an id takes 4 bytes and a number 8, and a rotation in
// 3D is a quaternion. Nothing is counted for framing or loss, and nothing is compressed.

#include <cstddef>

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/report/report.h"
#include "common/scene/scene.h"

namespace covey {

/// Returns the bytes needed to solve `graph` on one machine. A measurement counts as its ids and
/// the values and weights that `model` uses. `vertices` is the number of poses and points.
CentralBytes central_bytes(const PoseGraph& graph, std::size_t vertices, const CostModel& model);

/// Returns the bytes needed to solve `scene` on one machine. The problem includes the initial
/// values of the unknowns, which bundle adjustment needs.
CentralBytes central_bytes(const Scene& scene);

}  // namespace covey
