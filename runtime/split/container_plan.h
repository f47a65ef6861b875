#pragma once

// A team with each member in a container of its own, as Compose and Kubernetes both run it.

#include <string>
#include <string_view>
#include <vector>

#include "runtime/config/team_plan.h"

namespace covey {

/// team.toml with the containers' addresses. The image's covey-member looks for this name.
inline constexpr std::string_view kContainersFileName = "containers.toml";

/// Throws InputError unless it has only the characters of an image's name.
void check_image_name(std::string_view image);

/// The same team, where each member's host is its container. That has the member's name if DNS,
/// Compose and Kubernetes all allow it, and is otherwise member-RANK.
TeamPlan in_containers(TeamPlan plan);

/// The member's arguments for covey-member after the folder, as the items of a YAML list.
std::string member_arguments(const TeamPlan& plan, MemberId member_id);

}  // namespace covey
