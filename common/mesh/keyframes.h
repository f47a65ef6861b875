#pragma once

// The poses that two trajectories share, each as the correction that takes it from one to the
// other.

#include <string_view>
#include <vector>

#include "common/geometry/pose.h"
#include "common/io/read_options.h"

namespace covey {

struct Keyframe {
  /// Before the correction.
  Vector3 position = Vector3::Zero();
  Pose after_from_before;
  /// Its id; of a symbol key the index; in a file of times its place, from 0.
  double number = 0;
  /// Its timestamp, or else its number.
  double time = 0;

  /// Where a point goes if it moves with this keyframe.
  Vector3 carry(const Vector3& point) const {
    return after_from_before.rotation * point + after_from_before.translation;
  }
};

/// In the order travelled.
using Keyframes = std::vector<Keyframe>;

/// How far apart two keyframes would put a point.
inline double disagreement(const Keyframe& a, const Keyframe& b, const Vector3& point) {
  return (a.carry(point) - b.carry(point)).norm();
}

/// The decoded text of a g2o or TUM file, and its name for messages.
struct TrajectoryText {
  std::string_view text;
  std::string_view file;
};

/// Matches poses by id, or by time if the timestamps are not whole; docs/deform.md has the rules.
/// Throws InputError if a file is bad or they share no pose.
Keyframes match_keyframes(const TrajectoryText& before, const TrajectoryText& after,
                          Warnings& warnings);

}  // namespace covey
