#pragma once

#include <span>
#include <vector>

#include "common/linalg/block_pattern.h"
#include "common/linalg/ordering.h"
#include "common/team/roster.h"
#include "covey/v1/rounds.pb.h"

namespace covey {

/// The sparsity structure of the hub's matrix. Its unknowns (nodes) are the agents' public poses or
/// clusters, one agent after another, so its block columns are the agents' columns side by side.
struct SeparatorGraph {
  /// Agent a owns the nodes from first_node[a] up to, but without, first_node[a + 1].
  std::vector<int> first_node{0};
  /// For each agent, the nodes whose solution it needs: its own, then those of its neighbours that
  /// it touches.
  std::vector<std::vector<int>> wanted;
  BlockPattern pattern;
  Ordering ordering;
};

/// Joins the agents' structures, indexed by member id. Throws ProtocolError if one is malformed.
SeparatorGraph join_structures(const Roster& roster,
                               std::span<const v1::Structure* const> structures);

}  // namespace covey
