#include "common/mesh/deform.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/base/errors.h"
#include "common/io/line_reader.h"
#include "common/mesh/anchors.h"
#include "common/mesh/box.h"
#include "common/mesh/control_graph.h"
#include "common/mesh/rigidity.h"
#include "common/mesh/skin.h"

namespace covey {
namespace {

/// The default spacing is raised until there are at most this many nodes.
constexpr int kDefaultMaxNodes = 30'000;
/// A given spacing that makes more nodes than this is an error.
constexpr int kMaxNodes = 300'000;

ControlGraph nodes_at(const Clustering& clustering, double spacing) {
  if (!(spacing >= 1 / kLargestNumber && spacing <= kLargestNumber)) {
    throw InputError(fmt::format("--spacing is {}, but must be a length above 0", spacing));
  }
  ControlGraph graph = clustering.nodes(spacing);
  if (graph.size() > kMaxNodes) {
    throw InputError(fmt::format("--spacing is {}, which makes {} nodes, but the limit is {}",
                                 spacing, graph.size(), kMaxNodes));
  }
  return graph;
}

ControlGraph default_nodes(const Clustering& clustering, const Route& route) {
  constexpr double kStepsAcross = 200;
  Box box;
  for (int k = 0; k < route.size(); ++k) box.add(route[k].position);
  const double finest = std::max(route.median_step(), box.diagonal() / kStepsAcross);
  // A robot that never moved gives no scale.
  ControlGraph graph = clustering.nodes(finest >= 1 / kLargestNumber ? finest : 1);
  while (graph.size() > kDefaultMaxNodes) {
    // On a surface the count falls with the square of the spacing.
    graph =
        clustering.nodes(1.2 * graph.spacing * std::sqrt(1.0 * graph.size() / kDefaultMaxNodes));
  }
  return graph;
}

}  // namespace

DeformSummary deform_mesh(Mesh& mesh, const Keyframes& keyframes, std::span<const int> seen_from,
                          const DeformOptions& options) {
  const Route route(keyframes);
  const Clustering clustering(mesh, route, seen_from);
  ControlGraph graph =
      options.spacing ? nodes_at(clustering, *options.spacing) : default_nodes(clustering, route);
  clustering.link(graph);
  const int guesses = seen_from.empty() ? anchor_by_connectivity(graph, route) : 0;
  const double farthest_move = move_vertices(graph, solve_rigidity(graph, route), mesh);
  return {graph.spacing, graph.size(), guesses, farthest_move};
}

}  // namespace covey
