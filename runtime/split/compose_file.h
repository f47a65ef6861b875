#pragma once

#include <string>
#include <string_view>

#include "runtime/config/team_plan.h"

namespace covey {

inline constexpr std::string_view kComposeFileName = "docker-compose.yml";

/// Runs the members of a plan from in_containers(), whose files lie beside it, and then merges.
std::string format_compose_file(const TeamPlan& plan, std::string_view image);

}  // namespace covey
