#pragma once

#include "common/base/member_id.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// One robot's part of the input: its own vertices, and the measurements that touch its own poses.
/// A measurement between two robots is in both of their shares.
struct Share {
  MemberId robot = 0;
  PoseGraph graph;
  /// The owner of every key in `graph`, the neighbours' poses included.
  Ownership ownership;
};

}  // namespace covey
