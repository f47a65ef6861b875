#pragma once

#include <string>
#include <string_view>

#include "runtime/config/team_plan.h"

namespace covey {

inline constexpr std::string_view kComposeFileName = "docker-compose.yml";

/// Returns a Docker Compose file that runs each member in a container, and then merges the results.
/// `plan` must come from in_containers(), and its files must be in the Compose file's folder.
std::string format_compose_file(const TeamPlan& plan, std::string_view image);

}  // namespace covey
