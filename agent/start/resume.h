#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <utility>

#include "agent/options.h"
#include "agent/robot.h"

namespace covey {

/// The loop closures that an estimate rejects, each by its two ends.
using Rejected = std::set<std::pair<Key, Key>>;

/// What a robot brings to an epoch after the first.
struct Resumption {
  /// Its own poses, if it has an estimate.
  Trajectory estimate;
  /// The same in robots whose estimates are in the same frame.
  std::uint64_t frame = 0;
  /// False if new measurements may join parts that lie in different frames, or if the verdicts are
  /// due for a review.
  bool is_settled = true;
  /// Without these a robust run begins afresh.
  std::optional<Rejected> rejected;
};

struct Reunion {
  Robot robot;
  /// Whether every robot has a settled estimate, and all in one frame.
  bool is_warm = false;
};

/// As meet_team(), which all robots call in its place. If the reunion is warm, `options` is changed
/// to start right there. If not, as when the sides of a partition meet, the estimates are aligned,
/// and the usual start goes on from that. A robust run's are left as they are.
Reunion meet_again(const LocalGraph& graph, Radio& radio, const Resumption& resumption,
                   SolveOptions& options, Poses& poses);

}  // namespace covey
