#pragma once

// One solve by one member, over any transport: as an agent, as the hub, or as both.

#include <functional>

#include "common/net/transport.h"
#include "common/report/recorder.h"
#include "common/team/stop.h"
#include "runtime/member/assignment.h"

namespace covey {

/// Runs two functions at once, and returns when both have. Neither function throws.
using SideBySide = std::function<void(const std::function<void()>&, const std::function<void()>&)>;

/// The default SideBySide, which gives the second function a thread of its own.
void in_two_threads(const std::function<void()>& first, const std::function<void()>& second);

/// Makes `stop` fire when the plan's time limit is reached, counting from now.
void apply_time_limit(const TeamPlan& plan, StopSource& stop);

/// Runs this member's part of one solve, until the team has finished or the time limit is reached.
/// An agent that is also the hub runs the two roles side by side. A failure is not thrown: it goes
/// into the record, and fires `stop`, so that no other role is left waiting. The caller fills in
/// the record's traffic.
MemberResult run_roles(Assignment job, net::Transport& transport, StopSource& stop,
                       const SolveCallbacks& callbacks = {},
                       const SideBySide& side_by_side = in_two_threads);

}  // namespace covey
