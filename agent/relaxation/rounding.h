#pragma once

#include "agent/context.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// Rounds a point of the relaxation to poses, with no loss if it lies in d dimensions. Every agent
/// calls it.
///
/// In each connected component one public pose passes its Y from neighbour to neighbour, and every
/// pose is projected onto that plane (Tian, 2023 thesis, section 4.6.2).
Poses round_as_team(const AgentContext& agent, const Lifted& x);

}  // namespace covey
