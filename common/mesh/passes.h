#pragma once

// For a mesh that does not say which keyframe mapped each node, finds the candidates: the passes of
// the robot near the node, and whether a second sheet of surface shows that two of them mapped it.

#include <vector>

#include "common/mesh/control_graph.h"
#include "common/mesh/route.h"

namespace covey {

/// The passes of the robot (its separate visits to a place) that may have mapped one control node.
struct Passes {
  /// The nearest keyframe of each pass, the nearest first. Never empty.
  std::vector<int> keyframes;
  /// Whether the robot came by once, and did not turn back here.
  bool is_clear = false;
  /// The farthest that another pass's correction would put the node from where the first pass's
  /// does.
  double disagreement = 0;
  /// Whether two passes seem to have left two sheets here: much of the surface within
  /// `disagreement` is not joined to the node nearby, or that distance is more than one sheet could
  /// span.
  bool is_doubled = false;
  /// The nearest node on the second sheet of surface, or -1 if none was found.
  int twin = -1;
};

/// Returns the passes near each node of `graph`. Near means within about twice the distance from
/// the route of 90% of the nodes, or of the node itself if that is more.
std::vector<Passes> find_passes(const ControlGraph& graph, const Route& route);

}  // namespace covey
