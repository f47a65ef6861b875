#pragma once

#include <filesystem>
#include <string_view>

#include "common/graph/pose_graph.h"
#include "deploy/split_options.h"
#include "deploy/team_plan.h"

namespace covey {

inline constexpr std::string_view kTeamFileName = "team.toml";

/// Throws InputError if write_split() would put a share in the place of `source`.
void check_split_spares(const std::filesystem::path& source, const TeamPlan& plan,
                        const std::filesystem::path& folder);

/// Writes each agent's share of `graph` as NAME.g2o, and team.toml with free loopback addresses.
void write_split(const PoseGraph& graph, const TeamPlan& plan, const SplitOptions& options,
                 const std::filesystem::path& folder);

/// The same, as NAME.scene.
void write_split(const Scene& scene, const TeamPlan& plan, const SplitOptions& options,
                 const std::filesystem::path& folder);

}  // namespace covey
