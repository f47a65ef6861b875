#pragma once

#include "agent/context.h"

#include "agent/options.h"
#include "agent/previous_estimate.h"

// Outlier rejection by graduated non-convexity (GNC): a few of the method's iterations alternate
// with new weights from gnc_weights.h. The result depends on the initial estimate, and no one
// choice suits all graphs, so there are up to three attempts:
//
//   1. GNC from least squares on the supported loop closures. Random outliers then have no
//      influence, however many they are and however weak the odometry is.
//   2. If few are rejected, least squares on all. A graph with no outliers ends here.
//   3. GNC from the aligned odometry. Outliers between places that look alike support each other,
//      but cannot distort the odometry.
//
// The team keeps the one that costs least. ASAPP makes the first attempt only, and never waits in
// it.

namespace covey {

/// Moves `poses`, which come from align_team(), to where the inliers fit and the outliers do not.
/// `graph` is the agent's graph; it is reweighted meanwhile, and restored afterwards.
void reject_outliers(LocalGraph& graph, const AgentContext& agent, SolveOptions options,
                     Poses& poses);

// In a live team the poses come from the previous update, and so carry its classification.

/// Tries to fit the loop closures that exceed their ceilings at `poses` and are not `known`
/// outliers: first the supported ones (see unsupported.h), then all. Updates `poses` if that lowers
/// the truncated cost.
void test_new_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                       const Rejected& known, Poses& poses);

/// Classifies all loop closures afresh by GNC from the odometry, and replaces `poses` by the result
/// if its truncated cost is lower.
void reclassify_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                         Poses& poses);

/// Returns the outliers at `poses`: the edges that cost more than their ceilings.
Rejected rejected_by(const LocalGraph& graph, const Poses& poses);

}  // namespace covey
