#include "agent/linear/reduction.h"

#include <algorithm>

#include "common/base/sort_unique.h"

namespace covey {
namespace {

BlockPattern summary_pattern(const Reduction& reduction, const LocalGraph& graph,
                             const BlockPattern& local_pattern, const BlockPattern& schur) {
  const auto node_of = [&](int pose) { return reduction.of_separator[pose - graph.interior].node; };
  std::vector<std::vector<int>> columns(reduction.own_nodes);
  for (int j = 0; j < reduction.own_nodes; ++j) {
    if (reduction.is_clustered()) {
      for (int row = j; row < reduction.own_nodes; ++row) columns[j].push_back(row);
    } else {
      columns[j].assign(schur.column(j).begin(), schur.column(j).end());
    }
  }
  for (int pose = graph.interior; pose < graph.own; ++pose) {
    for (const int row : local_pattern.column(pose)) {
      if (row >= reduction.first_uploaded_ghost) columns[node_of(pose)].push_back(node_of(row));
    }
  }
  BlockPattern pattern;
  for (std::vector<int>& rows : columns) pattern.add_column(rows);
  return pattern;
}

}  // namespace

Reduction::Reduction(int structure_id, const LocalGraph& graph, const BlockPattern& local_pattern,
                     const BlockPattern& schur, std::span<const NodeLabel> labels)
    : id(structure_id),
      of_separator(labels.begin(), labels.end()),
      first_uploaded_ghost(graph.own) {
  for (const NodeLabel& label : labels.first(graph.public_poses())) {
    own_nodes = std::max(own_nodes, label.node + 1);
  }
  nodes = own_nodes;
  for (const Neighbour& neighbour : graph.neighbours) {
    const std::span<NodeLabel> ghosts =
        std::span(of_separator).subspan(neighbour.first_ghost - graph.interior, neighbour.ghosts);
    std::vector<int>& touched = foreign.emplace_back();
    for (const NodeLabel& ghost : ghosts) touched.push_back(ghost.node);
    sort_unique(touched);
    for (NodeLabel& ghost : ghosts) {
      const auto place = std::ranges::lower_bound(touched, ghost.node) - touched.begin();
      ghost.node = nodes + static_cast<int>(place);
    }
    nodes += static_cast<int>(touched.size());
    if (neighbour.member_id < graph.member_id) first_uploaded_ghost += neighbour.ghosts;
  }
  pattern = summary_pattern(*this, graph, local_pattern, schur);
}

}  // namespace covey
