#pragma once

#include <optional>

#include "agent/options.h"
#include "agent/previous_estimate.h"
#include "common/graph/share.h"
#include "common/report/observer.h"
#include "common/report/outcome.h"
#include "common/team/team.h"

namespace covey {

/// What one robot has at the end of a solve.
struct AgentResult {
  Outcome outcome;
  /// The robot's own poses in the team's frame: the best estimate reached, unless the run failed.
  Trajectory trajectory;
  /// How many of the robot's poses another robot's measurements touch.
  int public_poses = 0;
  /// How many poses the robot had in the coarsened graph, if the graph was coarsened.
  std::optional<int> solved_poses;
  /// The loop closures that the result rejects. Filled in only if the previous estimate had its
  /// own.
  Classification classification;
};

/// Does one robot's part in solving the team's pose graph. Every agent calls it, while the hub, if
/// there is one, runs serve(). A stop request or a fault in the team ends up in the outcome, and is
/// not thrown.
AgentResult solve(Team& team, const Share& given, const SolveOptions& options, Observer& observer,
                  const std::optional<PreviousEstimate>& previous = {});

}  // namespace covey
