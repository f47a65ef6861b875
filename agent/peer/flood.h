#pragma once

#include <functional>
#include <vector>

#include "agent/robot.h"
#include "common/linalg/dense.h"

namespace covey {

struct Flooded {
  /// By Pieces::frame_of(): the robot's own pieces, then the far piece of each link.
  std::vector<Matrix> values;
  /// The own pieces that kept their values: one in each connected component of the team's graph.
  std::vector<int> sources;
};

/// What a piece's value becomes on crossing a link from its far side.
using Carry = std::function<Matrix(const Pieces::Link&, const Matrix&)>;

/// Spreads one piece's value over each connected component, from neighbour to neighbour along the
/// paths of least variance (Bellman and Ford). The piece is the first of the component's first
/// robot. `values` has one for each own piece, all of one shape in the whole team.
Flooded flood(const Robot& robot, std::vector<Matrix> values, const Carry& carry);

}  // namespace covey
