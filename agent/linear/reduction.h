#pragma once

#include <span>
#include <vector>

#include "agent/local_graph.h"
#include "common/linalg/block_pattern.h"

namespace covey {

/// The unknown at the hub that a separator (a public or ghost pose) belongs to, among its owner's.
struct NodeLabel {
  int node = 0;
  /// Whether that unknown is a cluster that moves rigidly, and not the pose itself.
  bool is_cluster = false;
};

/// How a robot's separators (its public and ghost poses) map to the unknowns ("nodes") of the hub's
/// matrix. Nodes are numbered locally: the robot's own first, then each neighbour's that it
/// touches.
struct Reduction {
  Reduction() = default;

  /// `labels` has one entry for each separator. `schur` is the pattern of the robot's complement.
  Reduction(int structure_id, const LocalGraph& graph, const BlockPattern& local_pattern,
            const BlockPattern& schur, std::span<const NodeLabel> labels);

  /// The id under which the hub stores this matrix structure.
  int id = 0;
  int own_nodes = 0;
  int nodes = 0;
  /// For each separator, its local node.
  std::vector<NodeLabel> of_separator;
  /// For each neighbour, the nodes that this robot touches, in the neighbour's numbering.
  std::vector<std::vector<int>> foreign;
  /// The first ghost whose owner has a higher member id than this robot. Of two neighbours, the one
  /// with the lower id uploads the blocks that couple them.
  int first_uploaded_ghost = 0;
  /// The sparsity pattern of the robot's columns of the hub's matrix.
  BlockPattern pattern;

  bool is_clustered() const { return own_nodes > 0 && of_separator.front().is_cluster; }
};

}  // namespace covey
