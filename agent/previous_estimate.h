#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <utility>

#include "covey/pose.h"

namespace covey {

/// A set of loop closures that were classified as outliers, each named by the keys of its two ends.
using Rejected = std::set<std::pair<Key, Key>>;

/// Which loop closures a robust solve ended up rejecting.
struct Classification {
  Rejected rejected;
  /// Whether all loop closures were classified afresh, and not only the new ones.
  bool was_reclassified = false;
};

/// What a robot brings to a solve from an earlier one: from a checkpoint, the last epoch, or the
/// last update of a live team. Either all agents of a solve are given one, or none is.
struct PreviousEstimate {
  /// The robot's own poses. Empty if it has no estimate.
  Trajectory estimate;
  /// Names the frame of the estimate: robots with the same number share a frame.
  std::uint64_t frame = 0;
  /// False if new measurements may join parts that lie in different frames, or if all loop closures
  /// are due to be classified afresh.
  bool is_settled = true;
  /// The outliers so far. If unset, a robust run ignores the estimate and begins afresh.
  std::optional<Rejected> rejected;
};

}  // namespace covey
