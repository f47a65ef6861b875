#pragma once

// Pose graph coarsening (Tian, 2023 thesis, section 6.3). Along a robot's odometry, one pose in
// each `spacing` of path is a keyframe. Every other pose p is attached to the nearer keyframe k on
// either side by the odometry k_from_p between them, and a measurement Z from p to q becomes
//
//   k_from_p Z inverse(l_from_q),      from p's keyframe k to q's keyframe l.
//
// Its noise grows by that of both offsets. To first order, a motion's noise is a turn about a pivot
// p and a shift, with variances r and s for each axis. A measurement has r = 1 / (2 kappa) and
// s = 1 / tau, and pivots about its end. With c = (d - 1) / d in d dimensions, and both pivots seen
// from the end of B, the parallel axis theorem gives the product A B
//
//   r = r_A + r_B,   p = (r_A p_A + r_B p_B) / r,   s = s_A + s_B + c |p_A - p_B|^2 r_A r_B / r,
//
// and as a measurement it has 1 / tau = s + c r |p|^2.
//
// Afterwards each pose is put between the two places that the keyframes on either side give it.

#include <map>
#include <vector>

#include "common/graph/share.h"

namespace covey {

/// A rigid motion with first-order noise: a rotation of variance `turn` about the point `pivot`,
/// and a translation of variance `shift`, both per axis.
struct NoisyPose {
  Pose pose;
  double turn = 0;
  double shift = 0;
  Vector3 pivot = Vector3::Zero();
};

/// The keyframe that a pose is attached to, and the odometry between them.
struct KeyframeOffset {
  Key keyframe = 0;
  NoisyPose keyframe_from_pose;
};

using KeyframeOffsets = std::map<Key, KeyframeOffset>;

/// Reduces one robot's share to keyframes (--coarsen), and recovers all its poses after the solve.
class Coarsening {
 public:
  /// Chooses a keyframe for each `spacing` of path length. The ends of each run of odometry are
  /// also kept, as are points and the poses that are fixed or have a prior.
  Coarsening(const Share& full, double spacing);

  /// Returns the keyframe offset of every pose that the robot owns.
  const KeyframeOffsets& keyframe_offsets() const { return keyframe_offsets_; }

  /// Adds the measurements that `full` shares with other robots. `ends` must have the keyframe
  /// offsets of both ends of each.
  void add_shared(const Share& full, const KeyframeOffsets& ends);

  const Share& share() const { return coarse_; }

  /// Returns all the robot's own poses, interpolated between the solved `keyframes`.
  Trajectory expand(const Trajectory& keyframes) const;

 private:
  /// A pose that is not a keyframe, with its offsets from the keyframes before and after it.
  struct Between {
    Key key = 0;
    KeyframeOffset before;
    KeyframeOffset after;
    /// The interpolation weight, from 0 at `before` to 1 at `after`, in proportion to variance.
    double along = 0;
  };

  void merge(const std::vector<Key>& keys, const std::vector<NoisyPose>& steps);
  void add(const Measurement& edge, const KeyframeOffsets& ends);

  Share coarse_;
  KeyframeOffsets keyframe_offsets_;
  std::vector<Between> merged_;
};

}  // namespace covey
