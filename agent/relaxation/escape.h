#pragma once

#include "agent/relaxation/local_search.h"
#include "agent/robot.h"

namespace covey {

/// Leaves a saddle through one more dimension (Tian, 2023 thesis, algorithm 4.7). `direction` is
/// one column, ghosts included, along which the certificate's matrix curves downwards. Returns
/// false, with nothing changed, if no step that way lowers the cost.
///
/// All lengths of the line search are tried at once, so it takes two sums.
bool escape_saddle(const Robot& robot, const Matrix& direction, Iterate& iterate);

}  // namespace covey
