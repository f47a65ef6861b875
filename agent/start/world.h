#pragma once

#include "agent/robot.h"
#include "common/graph/share.h"

// Priors and fixed poses tie a graph to the world's frame. The team first starts without them, in a
// frame of its own, and then moves there.

namespace covey {

/// Moves each connected component rigidly to where it best meets the priors and fixed poses of the
/// robots' shares. The robot's graph is the free one.
void move_into_world(const Robot& robot, const PoseGraph& share, Poses& poses);

/// Lets go of the anchors of the components that have pins.
void release_anchors(Robot& robot);

}  // namespace covey
