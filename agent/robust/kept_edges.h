#pragma once

#include <vector>

#include "agent/stage.h"
#include "common/graph/share.h"

namespace covey {

/// Which of a share's measurements an estimate keeps: those that cost no more than their ceilings.
class KeptEdges {
 public:
  /// `all` is the stage with every edge. Neighbours first swap their poses exactly, in one hop, so
  /// both owners of a shared edge give the same verdict.
  KeptEdges(const Share& share, const Robot& robot, Stage& all);

  /// With the kept measurements alone, and still all own poses.
  const Share& share() const { return kept_; }

  /// This robot's part of what the rejected measurements cost.
  double penalty() const { return penalty_; }

  bool has_same_verdicts(const KeptEdges& other) const { return verdicts_ == other.verdicts_; }

 private:
  Share kept_;
  std::vector<bool> verdicts_;
  double penalty_ = 0;
};

}  // namespace covey
