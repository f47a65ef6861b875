#pragma once

#include <cstddef>

#include "common/geometry/fwd.h"

namespace covey {

/// Root mean square errors over the poses that two trajectories have in common.
struct TrajectoryError {
  std::size_t poses = 0;
  /// The position error, in the trajectories' unit, after the rigid alignment that minimises it.
  double translation_rmse = 0;
  /// The rotation error in radians, after the one rotation that best aligns all orientations in the
  /// Frobenius norm. The positions' alignment is not used, as a straight path leaves it free to
  /// roll.
  double rotation_rmse = 0;
};

/// Aligns `estimate` to `reference`, within the plane if `dimension` is 2, and returns the errors.
/// Throws InputError if they have no key in common.
TrajectoryError trajectory_error(const Trajectory& estimate, const Trajectory& reference,
                                 int dimension);

}  // namespace covey
