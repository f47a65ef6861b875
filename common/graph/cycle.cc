#include "common/graph/cycle.h"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "common/base/errors.h"
#include "common/graph/components.h"
#include "common/graph/cost_model.h"
#include "common/graph/cost_terms.h"

namespace covey {
namespace {

[[noreturn]] void refuse(const std::string& cause) {
  throw InputError(fmt::format(
      "--method cycle needs a graph that is one cycle, but {}; --method laplacian takes any graph",
      cause));
}

}  // namespace

void require_two_edges_each(const PoseGraph& graph, const std::function<bool(Key)>& is_own) {
  const std::vector<Key> keys = keys_of(graph);
  std::vector<int> degrees(keys.size());
  for (const Measurement& edge : graph.measurements) {
    if (edge.kind != Measurement::Kind::kRelative) continue;
    ++degrees[position_of(keys, edge.from)];
    ++degrees[position_of(keys, edge.to)];
  }
  for (std::size_t k = 0; k < keys.size(); ++k) {
    if (degrees[k] == 2 || !is_own(keys[k]) || is_point(graph, keys[k])) continue;
    refuse(fmt::format("pose {} has {} edge{}, not 2", keys[k], degrees[k],
                       degrees[k] == 1 ? "" : "s"));
  }
}

void require_one_ring(std::size_t components) {
  if (components > 1) refuse(fmt::format("this one has {} separate parts", components));
}

void require_one_cycle(const PoseGraph& graph) {
  require_two_edges_each(graph, [](Key) { return true; });
  require_one_ring(
      connected_components(relative_rotations(graph, [](Key) { return false; })).count);
}

}  // namespace covey
