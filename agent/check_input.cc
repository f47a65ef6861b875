#include "agent/check_input.h"

#include <fmt/format.h>

#include "agent/methods.h"
#include "common/base/errors.h"
#include "common/graph/cycle.h"

namespace covey {
namespace {

void check_rank(const SolveOptions& options, int dimension, std::string_view file) {
  if (!traits_of(options.method).takes(MethodOption::kRank) || options.rank >= dimension) return;
  throw InputError(fmt::format("--rank is {}, but must be at least {}, the dimension of {}",
                               options.rank, dimension, file));
}

void check_vertices(const SolveOptions& options, const PoseGraph& graph, std::string_view file,
                    const std::function<bool(Key)>& is_own) {
  if (options.init != Init::kInput) return;
  for (const Key key : keys_of(graph)) {
    if (!is_own(key) || find_pose(graph.vertices, key) != nullptr) continue;
    throw InputError(fmt::format(
        "--init input needs a vertex for every pose, and {} has none for pose {}", file, key));
  }
}

}  // namespace

void check_whole_graph(const SolveOptions& options, const PoseGraph& graph) {
  check_rank(options, graph.dimension, "the input");
  if (traits_of(options.method).is_cycle_formula) require_one_cycle(graph);
  check_vertices(options, graph, "the input", [](Key) { return true; });
}

void check_share(const SolveOptions& options, const PoseGraph& share, std::string_view file,
                 const std::function<bool(Key)>& is_own) {
  check_rank(options, share.dimension, file);
  check_vertices(options, share, file, is_own);
  if (traits_of(options.method).is_cycle_formula) require_two_edges_each(share, is_own);
}

}  // namespace covey
