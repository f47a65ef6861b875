#pragma once

#include <cstdint>

#include "agent/options.h"
#include "agent/robot.h"

namespace covey {

/// What a robot brings to an epoch after the first.
struct Resumption {
  /// Its own poses, if it has an estimate.
  Trajectory estimate;
  /// The same in robots whose estimates are in the same frame.
  std::uint64_t frame = 0;
};

/// As meet_team(), which all robots call in its place. If their estimates share a frame, `options`
/// is changed to start right there. If not, as when the sides of a partition meet, the estimates
/// are aligned, and the usual start goes on from that.
Robot meet_again(const LocalGraph& graph, Radio& radio, const Resumption& resumption,
                 SolveOptions& options, Poses& poses);

}  // namespace covey
