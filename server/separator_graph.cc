#include "server/separator_graph.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "common/wire/message.h"
#include "common/wire/numbers.h"
#include "server/parts.h"

namespace covey {
namespace {

std::vector<int> read_nodes(const v1::Structure& structure, MemberId agent,
                            std::span<const int> first_node) {
  std::vector<int> nodes(structure.counts_size());
  std::iota(nodes.begin(), nodes.end(), first_node[agent]);
  for (const v1::ForeignNodes& foreign : structure.foreign()) {
    const MemberId owner = foreign.owner();
    wire::require(owner != agent && owner < first_node.size() - 1, "a node has an unknown owner");
    const std::vector<int> more = wire::read_steps(wire::as_span(foreign.steps()),
                                                   first_node[owner] - 1, first_node[owner + 1]);
    nodes.insert(nodes.end(), more.begin(), more.end());
  }
  return nodes;
}

void add_columns(const v1::Structure& structure, std::span<const int> nodes,
                 BlockPattern& pattern) {
  std::span<const std::uint32_t> steps = wire::as_span(structure.steps());
  for (int j = 0; j < structure.counts_size(); ++j) {
    const std::size_t count = structure.counts(j);
    wire::require(count <= steps.size(), "a column is cut short");
    std::vector<int> rows = wire::read_steps(steps.first(count), j, static_cast<int>(nodes.size()));
    steps = steps.subspan(count);
    rows.insert(rows.begin(), j);
    for (int& row : rows) row = nodes[row];
    wire::require(std::ranges::adjacent_find(rows, std::greater_equal()) == rows.end(),
                  "a column's blocks are out of order");
    pattern.add_column(rows);
  }
}

}  // namespace

SeparatorGraph join_structures(const Roster& roster,
                               std::span<const v1::Structure* const> structures) {
  SeparatorGraph graph;
  for (const v1::Structure* structure : structures) {
    graph.first_node.push_back(graph.first_node.back() + structure->counts_size());
  }
  for_each_agent(roster, [&](MemberId agent) {
    graph.wanted.push_back(read_nodes(*structures[agent], agent, graph.first_node));
    add_columns(*structures[agent], graph.wanted.back(), graph.pattern);
  });
  const int nodes = graph.first_node.back();
  graph.ordering = fill_reducing_ordering(graph.pattern, nodes, nodes);
  return graph;
}

}  // namespace covey
