#pragma once

#include "agent/relaxation/lifted.h"
#include "agent/robot.h"

namespace covey {

/// Comes near the best translations among neighbours, at rank d.
///
/// Gauss-Seidel is slow to undo a bend that neighbours have pulled into each other. So each robot
/// first shapes its pieces alone, and these are shifted to meet, before the sweeps begin.
void sweep_translations(const Robot& robot, Lifted& x);

}  // namespace covey
