#pragma once

// Divides a pose graph among a team, and checks an agent's input against that division.

#include <optional>
#include <string_view>

#include "common/graph/share.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Plans a new team whose agents each own a part of the graph's poses. The plan has no addresses or
/// inputs yet. Throws InputError if the graph does not suit the number of agents or the settings.
TeamPlan plan_team(const PoseGraph& graph, std::optional<int> agents, const Settings& settings);

/// Returns the share that an agent is to solve, given its own input. Throws InputError, naming
/// `file`, if the input does not fit the plan.
Share own_share(PoseGraph input, std::string_view file, const TeamPlan& plan, MemberId member_id);

}  // namespace covey
