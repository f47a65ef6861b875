#pragma once

#include <cstdint>

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"

namespace covey {

/// A way down from a point whose Cholesky test has failed: one column v, ghosts included, that
/// makes v' S v / v' Q v least. That is negative exactly if S = Q - Lambda is indefinite.
///
/// It is found by LOBPCG with Q as the preconditioner, two rounds with the hub for each step. The
/// failed pivot would give a direction too, but a local one, along which the cost hardly falls.
Matrix downward_direction(const Robot& robot, const Iterate& iterate, std::uint64_t seed);

}  // namespace covey
