#pragma once

// The shapes of generated missions, before any noise.

#include <utility>
#include <vector>

#include "common/graph/generate.h"
#include "common/graph/random.h"

namespace covey {

/// A pose's key is its index.
struct Route {
  std::vector<Pose> poses;
  /// A spanning tree: for each pose but the first, the earlier pose that it is reckoned from.
  std::vector<Key> parents;
  /// The true loop closures besides those in the tree, each from an earlier pose to a later one.
  std::vector<std::pair<Key, Key>> loops;
};

Route grid_route(const MissionOptions& options, Random& random);
Route city_route(const MissionOptions& options, Random& random);
Route cycle_route(const MissionOptions& options);

}  // namespace covey
