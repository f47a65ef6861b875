#pragma once

#include <cstdint>

#include "agent/context.h"
#include "agent/relaxation/local_search.h"

namespace covey {

/// Returns a direction of negative curvature at a point that has failed the Cholesky test: the
/// column v, ghosts included, that minimises v' S v / v' Q v. That minimum is negative exactly if S
/// = Q - Lambda is indefinite.
///
/// It is found by LOBPCG with Q as the preconditioner, two rounds with the hub for each step. The
/// failed pivot would give a direction too, but a local one, along which the cost hardly falls.
Matrix downward_direction(const AgentContext& agent, const Iterate& iterate, std::uint64_t seed);

}  // namespace covey
