#pragma once

#include <vector>

#include "common/larpg/options.h"
#include "common/report/outcome.h"
#include "common/scene/scene.h"
#include "common/team/team.h"

namespace covey {

/// The hub's result of bundle adjustment.
struct SharedMap {
  Outcome outcome;
  /// The landmarks that two or more agents see, at the last iterate that was kept.
  std::vector<Landmark> landmarks;
};

/// Acts as LARPG's hub while the agents run adjust(). A stop request or a fault in the team is
/// returned in the outcome, not thrown.
SharedMap serve_larpg(Team& team, const LarpgOptions& options);

}  // namespace covey
