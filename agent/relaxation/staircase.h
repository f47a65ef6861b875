#pragma once

// The Riemannian staircase (Tian, 2023 thesis, algorithms 4.1 and 4.2): search, test, and if the
// test finds a way down, take it into one more dimension and search again. Any method does the
// search, and either certificate the test.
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

/// Climbs from `start`. Leaves the team's best estimate in `poses`, even if it is stopped.
///
/// A search that does not minimise the relaxation's cost cannot climb. With `instead_of_climbing`,
/// that is called after one search, and the estimate is then tested as it is.
Outcome climb_staircase(const AgentContext& agent, const SolveOptions& options, LocalSearch& search,
                        TranslationSolver& translations, Lifted start, Poses& poses,
                        const std::function<void()>& instead_of_climbing = {});

}  // namespace covey
