#pragma once

// A member's part in one epoch, over any transport. Both roles keep to the plan's time limit, and
// make a request of `stop` if they fail, so that nothing else that heeds it is left waiting. Their
// records lack what only the caller can tell: the process's id and memory, and its final traffic.

#include <cstdint>
#include <functional>
#include <set>
#include <utility>

#include "common/graph/share.h"
#include "common/net/transport.h"
#include "common/report/merge.h"
#include "common/report/recorder.h"
#include "common/team/stop.h"
#include "deploy/team_plan.h"

namespace covey {

using ProgressHandler = std::function<void(const Progress&)>;

/// Runs both, and returns when both have. Neither throws.
using SideBySide = std::function<void(const std::function<void()>&, const std::function<void()>&)>;
void in_two_threads(const std::function<void()>& first, const std::function<void()>& second);

struct Assignment;
struct Resumption;

struct Hooks {
  Audience audience;
  /// Given to all agents of an epoch, or to none.
  const Resumption* resumption = nullptr;
  /// For a robust run that resumed: the ends of the edges that it rejects, and whether it judged
  /// all afresh. May be empty.
  std::function<void(const std::set<std::pair<Key, Key>>&, bool)> on_verdicts;
  /// For an agent that is the hub too.
  SideBySide side_by_side = in_two_threads;
};

/// Makes a request of `stop` for when the plan's time limit will be reached, counting from now.
void keep_to_time_limit(const TeamPlan& plan, StopSource& stop);

/// Answers the agents until they have finished. This is all that a server does.
MemberOutput play_hub(const TeamPlan& plan, net::Transport& transport, StopSource& stop);

/// Solves for one robot. An agent that is the hub plays that part too, on a second thread.
MemberOutput play_agent(const TeamPlan& plan, const Share& share, net::Transport& transport,
                        StopSource& stop, const Hooks& hooks = {});

enum class ShareState : std::uint8_t {
  kAgreed,  ///< Cut from one graph with the others.
  kAsRead,  ///< From the robot's own file. All agents of a team must say the same.
};

/// The same. A share as read is first reconciled with the others', and is left as it was solved.
MemberOutput play_agent(const TeamPlan& plan, Share& share, ShareState state,
                        net::Transport& transport, StopSource& stop, const Hooks& hooks = {});

/// The same, in bundle adjustment.
MemberOutput play_agent(const TeamPlan& plan, Rank rank, const Scene& share,
                        net::Transport& transport, StopSource& stop, const Hooks& hooks = {});

/// Whichever of those the assignment calls for. It heeds `stop`, but makes no request of it.
MemberOutput play_part(Assignment& part, net::Transport& transport, const StopSource& stop,
                       const Hooks& hooks);

}  // namespace covey
