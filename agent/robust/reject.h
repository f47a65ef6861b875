#pragma once

#include "agent/context.h"

#include "agent/options.h"
#include "agent/previous_estimate.h"

// Finds poses at which the true loop closures fit and the false ones do not, by alternating a few
// of the method's iterations with new weights from graduation.h. Where that ends depends on where
// it begins, and no one beginning suits all graphs:
//
//   1. From least squares on the corroborated loop closures. Random false ones never get a say,
//      however many they are and however soft the odometry is.
//   2. If few are rejected, least squares on all. A clean graph ends here.
//   3. From the aligned odometry. Places that look alike corroborate each other, but cannot bend
//   it.
//
// The team keeps the one that costs least. ASAPP makes the first attempt only, and never waits in
// it.

namespace covey {

/// Moves the poses of align_team(). `graph` is the robot's; it has its own weights again
/// afterwards.
void reject_outliers(LocalGraph& graph, const AgentContext& agent, SolveOptions options,
                     Poses& poses);

// In a live team the poses come from the epoch before, and so bring its verdicts with them.

/// Gives the new loop closures that do not fit a trial: first those that are corroborated, then
/// all. They are let in if that lowers the truncated cost.
void test_new_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                       const Rejected& known, Poses& poses);

/// Judges all loop closures afresh, from the odometry, and keeps the estimate that costs less.
void reclassify_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                         Poses& poses);

Rejected rejected_by(const LocalGraph& graph, const Poses& poses);

}  // namespace covey
