#pragma once

// The poses that two trajectories share, each as the correction that takes it from one to the
// other.

#include <string_view>
#include <vector>

#include "common/geometry/pose.h"
#include "common/io/read_options.h"

namespace covey {

/// A pose that the original and the corrected trajectory share, and the correction between them.
struct Keyframe {
  /// The keyframe's position before the correction.
  Vector3 position = Vector3::Zero();
  Pose after_from_before;
  /// The pose's id, or the index of a symbol key. In a file of timestamps, its position from 0.
  double number = 0;
  /// The pose's timestamp, or `number` if the file has none.
  double time = 0;

  /// Returns where `point` goes if it moves with this keyframe.
  Vector3 carry(const Vector3& point) const {
    return after_from_before.rotation * point + after_from_before.translation;
  }
};

/// A trajectory's keyframes, in the order travelled.
using Keyframes = std::vector<Keyframe>;

/// Returns how far apart the corrections of two keyframes would put `point`.
inline double disagreement(const Keyframe& a, const Keyframe& b, const Vector3& point) {
  return (a.carry(point) - b.carry(point)).norm();
}

/// The decoded text of a g2o or TUM file, and its name for messages.
struct TrajectoryText {
  std::string_view text;
  std::string_view file;
};

/// Returns the poses that two trajectories share. They are matched by id, or by time if the
/// timestamps are not whole; docs/deform.md has the rules. Throws InputError if a file is bad or
/// they share no pose.
Keyframes match_keyframes(const TrajectoryText& before, const TrajectoryText& after,
                          Warnings& warnings);

}  // namespace covey
