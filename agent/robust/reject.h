#pragma once

#include "agent/options.h"
#include "agent/robot.h"

namespace covey {

/// Moves the poses of meet_team() to where the true loop closures fit and the false ones do not: it
/// alternates a few of the method's iterations with new weights from graduation.h. ASAPP's robots
/// reweigh as they go, and never wait. `graph` is the robot's; it has its own weights again
/// afterwards.
void reject_outliers(LocalGraph& graph, const Robot& robot, SolveOptions options, Poses& poses);

}  // namespace covey
