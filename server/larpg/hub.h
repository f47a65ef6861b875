#pragma once

#include <vector>

#include "common/larpg/options.h"
#include "common/report/outcome.h"
#include "common/scene/scene.h"
#include "common/team/team.h"

namespace covey {

struct SharedMap {
  Outcome outcome;
  /// Those that two or more agents see, at the last iterate that was kept.
  std::vector<Landmark> landmarks;
};

/// Plays LARPG's hub while the agents run adjust(). A stop request or a fault in the team ends up
/// in the outcome, and is not thrown.
SharedMap serve_larpg(Team& team, const LarpgOptions& options);

}  // namespace covey
