#pragma once

// Infers which keyframe mapped each control node, for a mesh that does not say. The nearest did,
// unless the robot came by twice and left two sheets of surface: drift may then put either nearer
// to the wrong pass.
//
// A sheet was mapped in one go, so linked nodes belong to one pass. Each connected region of nodes
// with several passes gets one candidate assignment for each pass at its first node, spread along
// the links. The best assignment has, in this order:
//
//   1. the fewest links that change pass, within it or to nodes that only one pass came by;
//   2. the fewest nodes on the same pass as their twin in a region already settled;
//   3. the least mean squared distance from nodes to keyframes.
//
// The regions whose best assignment leads by most are settled first. Where the robot turned back,
// two passes run into one, and the nodes there take the keyframe of the settled sheet beside them.

#include "common/mesh/control_graph.h"
#include "common/mesh/route.h"

namespace covey {

/// Sets the keyframe of every control node, from the route and the mesh's connectivity. Returns how
/// many are guesses: nodes that the robot passed more than once, where the mesh does not show
/// which pass mapped them.
int anchor_by_connectivity(ControlGraph& graph, const Route& route);

}  // namespace covey
