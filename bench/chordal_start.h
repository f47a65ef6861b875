#pragma once

#include "common/graph/components.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Returns the standard centralised chordal initialisation: solves for unconstrained matrices in
/// place of the rotations, rounds them to rotations, then solves for the translations. Each
/// component's lowest key is at the identity.
Trajectory chordal_start(const PoseGraph& graph, const Components& components);

}  // namespace covey
