#pragma once

// Pose graph coarsening (Tian, 2023 thesis, section 6.3). Along a robot's odometry, one pose in
// each `spacing` of path is a keyframe. Every other pose p is tethered to the nearer keyframe k on
// either side by the odometry k_from_p between them, and a measurement Z from p to q becomes
//
//   k_from_p Z inverse(l_from_q),      from p's keyframe k to q's keyframe l.
//
// Its noise grows by that of both tethers. To first order, a motion's noise is a turn about a pivot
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

/// A motion, with r, s and p.
struct NoisyPose {
  Pose pose;
  double turn = 0;
  double shift = 0;
  Vector3 pivot = Vector3::Zero();
};

struct KeyframeOffset {
  Key keyframe = 0;
  NoisyPose keyframe_from_pose;
};

using KeyframeOffsets = std::map<Key, KeyframeOffset>;

class Coarsening {
 public:
  /// The ends of each run of odometry stay, and so do points and the poses that are fixed or have a
  /// prior.
  Coarsening(const Share& full, double spacing);

  /// Of all own poses.
  const KeyframeOffsets& keyframe_offsets() const { return keyframe_offsets_; }

  /// Adds the measurements that `full` shares with other robots, given the tethers of their ends.
  void add_shared(const Share& full, const KeyframeOffsets& ends);

  const Share& share() const { return coarse_; }

  /// All own poses, from the keyframes.
  Trajectory expand(const Trajectory& keyframes) const;

 private:
  /// A pose that is no keyframe, as seen from the one before it and the one after.
  struct Between {
    Key key = 0;
    KeyframeOffset before;
    KeyframeOffset after;
    /// How far it is from the one to the other, by variance.
    double along = 0;
  };

  void merge(const std::vector<Key>& keys, const std::vector<NoisyPose>& steps);
  void add(const Measurement& edge, const KeyframeOffsets& ends);

  Share coarse_;
  KeyframeOffsets keyframe_offsets_;
  std::vector<Between> merged_;
};

}  // namespace covey
