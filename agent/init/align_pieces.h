#pragma once

// Joins all robots' pieces (see pieces.h) along a spanning tree, and anchors each connected
// component at its root.

#include <span>
#include <vector>

#include "agent/context.h"

namespace covey {

/// Where the pieces of one robot, and the neighbours' that they touch, lie in the team's frame.
struct Alignment {
  /// Each piece's frame in the team's frame, indexed by Pieces::frame_of().
  std::vector<Pose> team_from_piece;
  /// The own pieces that are the roots of their connected components.
  std::vector<int> anchored;
};

/// Aligns the team's pieces in one round with the hub, which also totals `sums` over the team.
Alignment align_at_hub(const AgentContext& agent, std::span<double> sums);

/// Aligns the team's pieces without a hub, by flooding, and totals `sums` over the team.
Alignment align_among_peers(const AgentContext& agent, std::span<double> sums);

}  // namespace covey
