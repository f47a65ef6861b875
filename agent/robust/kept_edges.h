#pragma once

#include <vector>

#include "agent/stage.h"
#include "common/graph/share.h"

namespace covey {

/// The inliers of a share at an estimate: the measurements that cost no more than their ceilings.
class KeptEdges {
 public:
  /// `all` is the stage with every edge. Neighbours first swap their poses exactly, in one hop, so
  /// both owners of a shared edge classify it alike.
  KeptEdges(const Share& share, const AgentContext& agent, Stage& all);

  /// Returns the share with only the inlier measurements, but still all own poses.
  const Share& share() const { return kept_; }

  /// Returns this robot's part of the outliers' cost, which is the sum of their ceilings.
  double penalty() const { return penalty_; }

  bool has_same_inliers(const KeptEdges& other) const { return is_inlier_ == other.is_inlier_; }

 private:
  Share kept_;
  std::vector<bool> is_inlier_;
  double penalty_ = 0;
};

}  // namespace covey
