#include "common/graph/subgraph.h"

#include <algorithm>
#include <iterator>

namespace covey {

PoseGraph subgraph(const PoseGraph& graph, const std::function<bool(Key)>& is_kept) {
  PoseGraph part{.dimension = graph.dimension};
  std::ranges::copy_if(graph.vertices, std::back_inserter(part.vertices), is_kept, &Vertex::key);
  std::ranges::copy_if(
      graph.measurements, std::back_inserter(part.measurements),
      [&](const Measurement& edge) { return is_kept(edge.from) && is_kept(edge.to); });
  std::ranges::copy_if(graph.fixed, std::back_inserter(part.fixed), is_kept);
  std::ranges::copy_if(graph.points, std::back_inserter(part.points), is_kept);

  const std::vector<Key> named = keys_of(part);
  for (const Key key : keys_of(graph)) {
    if (is_kept(key) && !std::ranges::binary_search(named, key)) part.vertices.push_back({key});
  }
  std::ranges::sort(part.vertices, {}, &Vertex::key);
  return part;
}

}  // namespace covey
