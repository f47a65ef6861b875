#pragma once

#include "agent/options.h"
#include "agent/robot.h"
#include "common/report/outcome.h"

namespace covey {

/// The default method, from the estimate of meet_team() to the proof. `poses` is the team's best
/// estimate at every moment, so it is worth keeping if this throws.
Outcome run_newton(const Robot& robot, const SolveOptions& options, Poses& poses);

}  // namespace covey
