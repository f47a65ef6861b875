#pragma once

// A TeamPlan as team.toml; docs/outputs.md describes the format.

#include <filesystem>
#include <string>
#include <string_view>

#include "runtime/config/team_plan.h"

namespace covey {

std::string format_team_file(const TeamPlan& plan);

/// Throws InputError with `file`, the line and the cause.
TeamPlan parse_team_file(std::string_view text, std::string_view file);

/// The same from a file, with the members' inputs and keys found relative to it.
TeamPlan read_team_file(const std::filesystem::path& path);

}  // namespace covey
