#pragma once

// What the solver's options require of an input. The checks run before any member starts to solve,
// and throw InputError.

#include <functional>
#include <string_view>

#include "agent/options.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Checks a whole graph, before it is cut into shares.
void check_whole_graph(const SolveOptions& options, const PoseGraph& graph);

/// Checks what one robot can tell from its own input, which `file` names in errors.
void check_share(const SolveOptions& options, const PoseGraph& share, std::string_view file,
                 const std::function<bool(Key)>& is_own);

}  // namespace covey
