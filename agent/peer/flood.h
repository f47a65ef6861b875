#pragma once

#include <functional>
#include <vector>

#include "agent/context.h"
#include "common/linalg/dense.h"

namespace covey {

/// One robot's result of flood().
struct Flooded {
  /// The values, indexed by Pieces::frame_of(): the own pieces, then the far piece of each link.
  std::vector<Matrix> values;
  /// The own pieces that kept their values: one in each connected component of the team's graph.
  std::vector<int> sources;
};

/// Given a link and the value of its far piece, returns the value for its own piece.
using Carry = std::function<Matrix(const Pieces::Link&, const Matrix&)>;

/// Spreads one piece's value over each connected component, from neighbour to neighbour along the
/// paths of least variance (Bellman and Ford). The source is the first piece of the component's
/// lowest member id. `values` has one matrix for each own piece, all of one shape in the whole
/// team.
Flooded flood(const AgentContext& agent, std::vector<Matrix> values, const Carry& carry);

}  // namespace covey
