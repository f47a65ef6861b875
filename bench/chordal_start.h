#pragma once

#include "common/graph/components.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// The usual central start: the best matrices in place of rotations,
/// rounded to rotations, then the best translations for those. Each component's lowest key is
/// at the identity.
Trajectory chordal_start(const PoseGraph& graph, const Components& components);

}  // namespace covey
