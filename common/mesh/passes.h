#pragma once

// What may have mapped each node of a mesh that does not say: the passes of the robot within reach
// of it, and whether a second sheet of surface shows that two of them did.

#include <vector>

#include "common/mesh/control_graph.h"
#include "common/mesh/route.h"

namespace covey {

struct Passes {
  /// The nearest keyframe of each pass, the nearest first. Never empty.
  std::vector<int> keyframes;
  /// Whether the robot came by once, and did not turn back here.
  bool is_clear = false;
  /// How far from the first pass the others would put the node.
  double disagreement = 0;
  /// Whether that distance holds much surface that is not joined to the node nearby, or is more
  /// than one sheet could span.
  bool is_doubled = false;
  /// The nearest node of that surface, or -1.
  int twin = -1;
};

/// For each node. The reach is twice the range within which most of the mesh lies from the route.
std::vector<Passes> find_passes(const ControlGraph& graph, const Route& route);

}  // namespace covey
