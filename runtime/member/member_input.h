#pragma once

// What a member reads before it joins its team.

#include "common/net/credentials.h"
#include "runtime/member/assignment.h"
#include "runtime/member/member_options.h"

namespace covey {

/// Returns the member's job, from the team file, with no input yet. Throws InputError.
Assignment read_assignment(const MemberOptions& options);

/// Returns the path of an agent's measurements, or "-" for standard input. Throws InputError if
/// neither the flags nor the team file give one.
std::filesystem::path input_path(const MemberOptions& options, const Assignment& job);

/// Returns how to read an agent's measurements: by the team file, except where a flag differs.
ReadOptions input_options(const MemberOptions& options, const Assignment& job);

/// Returns the member's secret key and the team's public keys. Throws InputError if the secret key
/// is not this member's, or if a team without keys would listen beyond loopback without --insecure.
net::Credentials read_credentials(const MemberOptions& options, const Assignment& job);

}  // namespace covey
