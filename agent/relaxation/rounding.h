#pragma once

#include "agent/relaxation/lifted.h"
#include "agent/robot.h"

namespace covey {

/// Poses from a point of the relaxation, with no loss if it is flat: if it lies in d dimensions.
///
/// In each connected component one public pose passes its Y from neighbour to neighbour, and every
/// pose is projected onto that plane (Tian, 2023 thesis, section 4.6.2).
Poses round_as_team(const Robot& robot, const Lifted& x);

}  // namespace covey
