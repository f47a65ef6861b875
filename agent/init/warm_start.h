#pragma once

#include <cstdint>

#include "agent/context.h"
#include "agent/options.h"
#include "agent/previous_estimate.h"

namespace covey {

/// What a team has to begin a solve from. All its agents find the same.
enum class StartKind : std::uint8_t {
  kCold,       ///< The measurements alone.
  kUnsettled,  ///< Previous estimates that are incomplete, in different frames, or not settled.
  kWarm,       ///< A settled estimate in every robot, all in one frame.
};

/// An agent that has aligned with its team, and how the solve goes on from there.
struct AlignedAgent {
  AgentContext agent;
  StartKind kind = StartKind::kCold;
  /// The options to go on with. After a warm start, `init` is kInput.
  SolveOptions options;
};

/// Does the work of align_team() from a previous estimate, which it copies into `poses`. Unsettled
/// estimates, as when the two sides of a partition rejoin, are moved into one frame, except in a
/// robust run: false loop closures would mislead that alignment.
AlignedAgent warm_start(const LocalGraph& graph, Communicator& comm,
                        const PreviousEstimate& previous, SolveOptions options, Poses& poses);

}  // namespace covey
