#pragma once

// The shapes of generated missions, before any noise.

#include <utility>
#include <vector>

#include "common/graph/generate.h"
#include "common/graph/random.h"

namespace covey {

/// The true poses of a synthetic mission, and which pairs are measured. A pose's key is its index.
struct MissionRoute {
  std::vector<Pose> poses;
  /// A spanning tree: for each pose but the first, the earlier pose that it is reckoned from.
  std::vector<Key> parents;
  /// The true loop closures besides those in the tree, each from an earlier pose to a later one.
  std::vector<std::pair<Key, Key>> loops;
};

MissionRoute grid_route(const MissionOptions& options, Random& random);
MissionRoute city_route(const MissionOptions& options, Random& random);
MissionRoute cycle_route(const MissionOptions& options);

}  // namespace covey
