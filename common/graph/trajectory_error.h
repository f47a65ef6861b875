#pragma once

#include <cstddef>

#include "common/geometry/fwd.h"

namespace covey {

/// Root mean square errors over the poses that two trajectories have in common.
struct TrajectoryError {
  std::size_t poses = 0;
  /// In the trajectories' unit of length, after the rigid move that makes it least.
  double translation_rmse = 0;
  /// In radians, after the one turn that best aligns the rotations in the Frobenius norm. It is
  /// found apart from the move above, which a straight path would leave free to roll.
  double rotation_rmse = 0;
};

/// In `dimension` 2 the alignments stay in the plane. Throws InputError if no key is in both.
TrajectoryError trajectory_error(const Trajectory& estimate, const Trajectory& reference,
                                 int dimension);

}  // namespace covey
