#pragma once

#include "agent/context.h"
#include "common/graph/share.h"

// Priors and fixed poses tie a graph to the world's frame. The team first initialises without them,
// in a frame of its own, and then moves there.

namespace covey {

/// Moves each connected component rigidly to where it best fits the priors and fixed poses of the
/// robots' shares. `agent.graph` must have been built with Grounding::kFree.
void move_into_world(const AgentContext& agent, const PoseGraph& share, Poses& poses);

/// Removes the anchor of each connected component that has a pin, which holds it still instead.
void release_anchors(AgentContext& agent);

}  // namespace covey
