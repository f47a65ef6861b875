#pragma once

#include "runtime/problem/problem.h"

namespace covey {

/// Returns the Problem of bundle adjustment.
const Problem& scene_problem();

}  // namespace covey
