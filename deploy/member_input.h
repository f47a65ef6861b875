#pragma once

// What a member reads before it joins its team.

#include "common/net/credentials.h"
#include "deploy/assignment.h"
#include "deploy/control_line.h"
#include "deploy/member.h"

namespace covey {

/// From the team file; and an agent's measurements. Both throw InputError.
Assignment read_assignment(const MemberOptions& options);
void read_input(const MemberOptions& options, Assignment& job);

/// Where those are, and how to read them.
std::filesystem::path input_path(const MemberOptions& options, const Assignment& job);
ReadOptions input_options(const MemberOptions& options, const Assignment& job);

/// Throws InputError if the secret key is not the member's, or if there are no keys and it is to
/// listen beyond loopback without being told that it may.
net::Credentials read_credentials(const MemberOptions& options, const Assignment& job);

/// From the launcher.
Assignment receive_assignment(const MemberOptions& options, const ControlLine& line);

}  // namespace covey
