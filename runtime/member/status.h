#pragma once

// The two sides of `covey status`: a member's answer, and the status client that asks for it.

#include <span>
#include <string>

#include "common/net/credentials.h"
#include "common/net/link_status.h"
#include "common/net/node.h"
#include "common/report/progress.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Returns this member's answer to a status query, as a serialised v1::MemberStatus.
std::string describe_member(const net::Node& node, std::span<const net::LinkStatus> links,
                            const Progress& progress);

/// Queries every member, and returns tables of their states and their links for the user. Throws
/// std::runtime_error if none answers within `timeout`.
std::string team_status(const TeamPlan& plan, const net::Credentials& credentials,
                        net::Seconds timeout);

}  // namespace covey
