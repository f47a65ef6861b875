#pragma once

#include <vector>

#include "agent/communicator.h"
#include "agent/local_graph.h"

namespace covey {

/// A colouring of the robots. Those of one colour share no measurement, so they can move at once.
struct Colouring {
  int colours = 1;
  /// Each robot's colour, by member id. Valid for this robot and all that it is connected to.
  std::vector<int> of_robot;
};

/// Prepares a team to work without a hub, and returns its colouring. Neighbours pass on who
/// neighbours whom until all know it; each then works out the same colouring, and the same
/// shallowest spanning tree, along which `comm` adds up from now on. Without `share_colours` every
/// robot has a colour of its own.
///
/// Groups of robots that share no measurement with one another are joined at the first robot: the
/// only traffic that is not between neighbours.
Colouring map_team(const LocalGraph& graph, Communicator& comm, bool share_colours);

}  // namespace covey
