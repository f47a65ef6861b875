#pragma once

// Joins all robots' pieces along a spanning tree, and anchors each connected component at its root.

#include <span>
#include <vector>

#include "agent/robot.h"

namespace covey {

struct Alignment {
  /// By Pieces::frame_of().
  std::vector<Pose> team_from_piece;
  /// The own pieces that are roots.
  std::vector<int> anchored;
};

/// One round with the hub, which also adds up `sums`.
Alignment align_at_hub(const Robot& robot, std::span<double> sums);

/// The same from neighbour to neighbour.
Alignment align_among_peers(const Robot& robot, std::span<double> sums);

}  // namespace covey
