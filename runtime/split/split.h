#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/config/team_plan.h"
#include "runtime/split/split_options.h"

namespace covey {

inline constexpr std::string_view kTeamFileName = "team.toml";

/// Throws InputError if write_split() would overwrite the input file `source` with a share.
void check_split_keeps_input(const std::filesystem::path& source, const TeamPlan& plan,
                             const std::filesystem::path& folder);

/// Writes each agent's share as NAME.g2o or NAME.scene, the keys, team.toml, and the files for
/// Compose and Kubernetes. Returns the plan as team.toml has it.
///
/// Nothing in the folder is lost: a member keeps the key that it has there, and any file that
/// changes is first copied to .previous-N, with a warning.
TeamPlan write_split(std::vector<std::string> shares, TeamPlan plan, const SplitOptions& options,
                     const std::filesystem::path& folder);

}  // namespace covey
