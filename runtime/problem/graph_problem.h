#pragma once

#include "runtime/problem/problem.h"

namespace covey {

/// Returns the Problem of pose graph optimisation and rotation averaging.
const Problem& graph_problem();

}  // namespace covey
