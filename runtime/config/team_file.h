#pragma once

// Reads and writes a TeamPlan as team.toml; docs/outputs.md describes the format.

#include <filesystem>
#include <string>
#include <string_view>

#include "runtime/config/team_plan.h"

namespace covey {

std::string format_team_file(const TeamPlan& plan);

/// Parses the text of a team file. Throws InputError with `file`, the line and the cause.
TeamPlan parse_team_file(std::string_view text, std::string_view file);

/// Reads a team file, and resolves the paths of the members' inputs and keys against its folder.
/// Throws InputError.
TeamPlan read_team_file(const std::filesystem::path& path);

}  // namespace covey
