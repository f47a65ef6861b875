#pragma once

#include "common/report/outcome.h"
#include "common/team/team.h"

namespace covey {

/// Plays the hub: answers the agents' rounds until they have finished, and returns the outcome
/// that they reached. A stop request or a fault in the team ends up there too, and is not thrown.
Outcome serve(Team& team);

}  // namespace covey
