#pragma once

// The Riemannian staircase (Tian, 2023 thesis, algorithms 4.1 and 4.2): minimise the relaxation at
// one rank, and test for optimality. If the test finds a descent direction, climb: raise the rank
// by one, follow that direction, and minimise again. Any method can do the search, and either
// certificate the test.
//
// Each level is rounded and refined as soon as it is solved. Usually that gives poses as good as
// the relaxation, and they are then tested themselves. If they stay worse, the relaxation is not
// tight, and it is solved only far enough to bound the gap.

#include <functional>

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/options.h"
#include "agent/relaxation/local_search.h"
#include "common/report/outcome.h"

namespace covey {

/// Runs the Riemannian staircase from `start`, and returns the outcome. Leaves the robot's part of
/// the team's best estimate in `poses`, even if it throws Stopped.
///
/// A search that does not minimise the relaxation's cost cannot raise the rank. If
/// `instead_of_climbing` is set, it is called after one search, and the estimate is then tested as
/// it is.
Outcome climb_staircase(const AgentContext& agent, const SolveOptions& options, LocalSearch& search,
                        TranslationSolver& translations, Lifted start, Poses& poses,
                        const std::function<void()>& instead_of_climbing = {});

}  // namespace covey
