#pragma once

#include <vector>

#include "agent/stage.h"
#include "common/graph/share.h"

// Two robots hold a shared measurement, and each would round its cost in its own way. So only the
// owner of its first pose classifies it, and tells the other.

namespace covey {

/// Returns, for each measurement of the share, whether this robot classifies it and finds that it
/// costs more than its ceiling. `all` is the stage with every edge, and its ghosts must be current.
std::vector<bool> own_outliers(const Share& share, const Stage& all);

/// The inliers of a share: the measurements that neither this robot nor a neighbour rejects.
class KeptEdges {
 public:
  /// `is_outlier` is the result of own_outliers(). Neighbours swap theirs, in one hop.
  KeptEdges(const Share& share, const AgentContext& agent, const Stage& all,
            std::vector<bool> is_outlier);

  /// Returns the share with only the inlier measurements, but still all own poses.
  const Share& share() const { return kept_; }

  /// Returns this robot's part of the outliers' cost, which is the sum of their ceilings.
  double penalty() const { return penalty_; }

 private:
  Share kept_;
  double penalty_ = 0;
};

}  // namespace covey
