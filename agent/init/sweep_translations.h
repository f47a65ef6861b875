#pragma once

#include "agent/context.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// Approximates the best translations for the rotations of x without a hub. x is at rank d.
///
/// Gauss-Seidel is slow to undo a bend that neighbours have pulled into each other. So each robot
/// first solves its pieces alone, and the pieces are shifted to fit together, before the sweeps
/// begin.
void sweep_translations(const AgentContext& agent, Lifted& x);

}  // namespace covey
