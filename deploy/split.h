#pragma once

#include <filesystem>
#include <string_view>

#include "common/graph/pose_graph.h"
#include "deploy/team_plan.h"

namespace covey {

inline constexpr std::string_view kTeamFileName = "team.toml";

/// Writes each agent's share of `graph` as NAME.g2o, and team.toml with free loopback addresses.
void write_split(const PoseGraph& graph, TeamPlan plan, const std::filesystem::path& folder);

}  // namespace covey
