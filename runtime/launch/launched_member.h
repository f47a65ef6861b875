#pragma once

#include "covey/status.h"
#include "runtime/member/member_options.h"

namespace covey {

/// Runs this process as a member that the launcher started; MemberProcess is the launcher's side.
/// The member gets its team and its share on the control line, and sends its results or its failure
/// back there. It reads and writes no files.
Status run_launched_member(const MemberOptions& options);

}  // namespace covey
