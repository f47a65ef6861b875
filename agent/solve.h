#pragma once

#include <optional>

#include "agent/options.h"
#include "agent/start/resume.h"
#include "common/graph/share.h"
#include "common/report/observer.h"
#include "common/report/outcome.h"
#include "common/team/team.h"

namespace covey {

struct AgentResult {
  Outcome outcome;
  /// The robot's own poses in the team's frame: the best estimate reached, unless the run failed.
  Trajectory trajectory;
  /// How many of them another robot's measurements touch.
  int public_poses = 0;
  /// How many stood for all, if the graph was coarsened.
  std::optional<int> solved_poses;
  /// Of a robust run that resumed: its verdicts, and whether all were made afresh.
  Rejected rejected;
  bool was_reviewed = false;
};

/// One robot's part in solving the team's pose graph. Every agent calls it, while the hub, if
/// there is one, runs serve(). A stop request or a fault in the team ends up in the outcome, and is
/// not thrown.
AgentResult solve(Team& team, const Share& given, const SolveOptions& options, Observer& observer,
                  const Resumption* resumption = nullptr);

}  // namespace covey
