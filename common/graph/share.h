#pragma once

#include "common/base/member_id.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// All that one robot knows: its own vertices and the measurements that touch its own poses.
/// A measurement between two robots is in both of their shares.
struct Share {
  MemberId robot = 0;
  PoseGraph graph;
  /// Has an owner for every key in `graph`.
  Ownership ownership;
};

}  // namespace covey
