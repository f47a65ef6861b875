#pragma once

// What `covey status` shows: a member's answer, and the table of a team's.

#include <string>

#include "common/net/credentials.h"
#include "common/net/node.h"
#include "common/report/progress.h"
#include "runtime/config/team_plan.h"

namespace covey {

std::string describe_member(const net::Node& node, const Progress& progress);

/// Asks every member. Throws std::runtime_error if none answers in time.
std::string team_status(const TeamPlan& plan, const net::Credentials& credentials,
                        net::Seconds timeout);

}  // namespace covey
