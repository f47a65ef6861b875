#pragma once

#include "agent/local_graph.h"

// An edge's geodesic cost, 2 angle^2, is a convex function of its chordal cost c = 4 - 4
// cos(angle). So it lies above its tangent at any point, which is a chordal cost plus a constant:
//
//   2 angle^2  >=  2 a^2 + (a / sin(a)) (c - 4 + 4 cos(a)),      for any angle a below pi.
//
// With each edge's tangent taken at an estimate, the sum is a chordal problem that is nowhere above
// the geodesic one, and has the same cost and gradient there. A bound on it is a bound on both.

namespace covey {

/// Turns a geodesic problem into its chordal tangent at `poses`, so that it can be certified.
/// Changes the edges' weights, the graph's constant cost and its distance.
void replace_by_tangent(LocalGraph& graph, const Poses& poses);

}  // namespace covey
