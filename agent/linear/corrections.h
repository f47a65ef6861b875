#pragma once

// The second level of a coarse robot's solve moves its public poses in ways that the hub does not
// see, so it tells its neighbours itself.

#include "agent/robot.h"
#include "common/linalg/dense.h"

namespace covey {

/// Rounds `correction`, on the robot's public poses, to what the wire carries, and sends it.
void send_correction(const Robot& robot, Index block_size, Matrix& correction);

/// Adds the coarse neighbours' corrections to their ghosts' rows of `on_separators`.
void add_neighbours_corrections(const Robot& robot, const Reduction& reduction, Index block_size,
                                Matrix& on_separators);

}  // namespace covey
