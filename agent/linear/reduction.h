#pragma once

#include <span>
#include <vector>

#include "agent/local_graph.h"
#include "common/linalg/block_pattern.h"

namespace covey {

/// Which of its owner's unknowns at the hub a separator belongs to.
struct NodeLabel {
  int node = 0;
  /// Whether that unknown is a cluster that moves rigidly, and not the pose itself.
  bool coarse = false;
};

/// How a robot's separators map to the unknowns ("nodes") of the hub's matrix. Nodes are numbered
/// locally: the robot's own first, then each neighbour's that it touches.
struct Reduction {
  Reduction() = default;

  /// `labels` has one entry for each separator. `schur` is the pattern of the robot's complement.
  Reduction(int structure_id, const LocalGraph& graph, const BlockPattern& local_pattern,
            const BlockPattern& schur, std::span<const NodeLabel> labels);

  /// Names the structure at the hub.
  int id = 0;
  int own_nodes = 0;
  int nodes = 0;
  /// For each separator, its local node.
  std::vector<NodeLabel> of_separator;
  /// For each neighbour, the nodes that this robot touches, in the neighbour's numbering.
  std::vector<std::vector<int>> foreign;
  /// Of two neighbours, the lower in rank uploads the blocks that couple them. Ghosts from this
  /// index on belong to higher ranks.
  int first_uploaded_ghost = 0;
  /// The robot's columns of the hub's matrix.
  BlockPattern pattern;

  bool is_coarse() const { return own_nodes > 0 && of_separator.front().coarse; }
};

}  // namespace covey
