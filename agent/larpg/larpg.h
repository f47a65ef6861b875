#pragma once

// An agent's half of LARPG, the lazily aggregated reduced preconditioned gradient method (Tian's
// thesis, Algorithm 7.1). An iteration is one round with the hub: the agent's cost and its changed
// blocks go up, and the decision to keep or undo the last step and the changed sums come down. The
// thesis takes two rounds, to test gradients under the newest preconditioner; here the one before
// it serves.

#include "common/larpg/options.h"
#include "common/report/observer.h"
#include "common/report/outcome.h"
#include "common/scene/scene.h"
#include "common/team/team.h"

namespace covey {

/// One agent's result of bundle adjustment.
struct Adjustment {
  Outcome outcome;
  /// The last iterate that the team kept, whatever the outcome.
  Estimate estimate;
};

/// Runs one robot's part of bundle adjustment. Every agent calls it, while the hub runs
/// serve_larpg(). A stop request or a fault in the team is returned in the outcome, not thrown.
Adjustment adjust(Team& team, const Scene& share, const LarpgOptions& options, Observer& observer);

}  // namespace covey
