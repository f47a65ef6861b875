#pragma once

#include "common/report/outcome.h"
#include "common/team/team.h"

namespace covey {

/// Acts as the hub: answers the agents' rounds until they have finished, and returns the outcome
/// that they reached. A stop request or a failure is also returned as an outcome, and is not
/// thrown.
Outcome serve(Team& team);

}  // namespace covey
