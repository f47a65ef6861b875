#pragma once

#include <vector>

#include "agent/local_graph.h"
#include "agent/radio.h"

namespace covey {

/// Robots of one colour share no measurement, so they can move at the same time.
struct Colouring {
  int colours = 1;
  /// By rank. It is known for this robot and all that it is connected to.
  std::vector<int> of_robot;
};

/// Lets a team work without a hub. Neighbours pass on who neighbours whom until all know it; each
/// then works out the same colouring, and the same shallowest spanning tree, along which the radio
/// adds up from now on. Without `share_colours` every robot has a colour of its own.
///
/// Groups of robots that share no measurement with one another are joined at the first robot: the
/// only traffic that is not between neighbours.
Colouring map_team(const LocalGraph& graph, Radio& radio, bool share_colours);

}  // namespace covey
