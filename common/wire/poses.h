#pragma once

#include <google/protobuf/repeated_field.h>

#include <cmath>
#include <vector>

#include "common/geometry/pose.h"
#include "common/wire/message.h"

namespace covey::wire {

using Doubles = google::protobuf::RepeatedField<double>;

/// Appends x, y, heading in 2D, and x, y, z and a quaternion in 3D.
void write_pose(const Pose& pose, int dimension, Doubles& list);

/// Returns the poses that write_pose() appended. Throws ProtocolError unless `list` holds exactly
/// `count` valid poses.
std::vector<Pose> read_poses(const Doubles& list, int dimension, std::size_t count);

/// Throws ProtocolError if a number is NaN or above 1e100 in magnitude. No valid input leads to
/// such a number, and smaller ones are far from overflow.
template <class Numbers>
void require_bounded(const Numbers& numbers) {
  constexpr double kLargest = 1e100;
  for (const double number : numbers)
    require(std::abs(number) <= kLargest, "a number is out of range");
}

}  // namespace covey::wire
