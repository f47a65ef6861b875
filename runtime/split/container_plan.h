#pragma once

// A team with each member in a container of its own, as Compose and Kubernetes both run it.

#include <string>
#include <string_view>
#include <vector>

#include "runtime/config/team_plan.h"

namespace covey {

/// The name of the copy of team.toml that has the containers' addresses. The image's covey-member
/// script looks for this name.
inline constexpr std::string_view kContainersFileName = "containers.toml";

/// Throws InputError unless `image` has only the characters that a container image's name may have.
void check_image_name(std::string_view image);

/// Returns the plan with each member's address changed to its container. A container has its
/// member's name if DNS, Compose and Kubernetes all allow that, and is otherwise member-ID.
TeamPlan in_containers(TeamPlan plan);

/// Returns the arguments of the covey-member script that follow its folder, as items of a YAML
/// list.
std::string member_arguments(const TeamPlan& plan, MemberId member_id);

}  // namespace covey
