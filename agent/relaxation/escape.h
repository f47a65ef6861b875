#pragma once

#include "agent/context.h"
#include "agent/relaxation/local_search.h"

namespace covey {

/// Escapes a saddle point by raising the iterate's rank by one (Tian, 2023 thesis, algorithm 4.7).
/// `direction` is one column, ghosts included, along which the certificate's matrix curves
/// downwards. Returns false, with nothing changed, if no step that way lowers the cost.
///
/// All lengths of the line search are tried at once, so it takes two team-wide sums.
bool escape_saddle(const AgentContext& agent, const Matrix& direction, Iterate& iterate);

}  // namespace covey
