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

/// The list must hold `count` poses.
std::vector<Pose> read_poses(const Doubles& list, int dimension, std::size_t count);

/// Throws ProtocolError at a number past what a file can lead to. The rest are far from overflow.
template <class Numbers>
void require_modest(const Numbers& numbers) {
  constexpr double kLargest = 1e100;
  for (const double number : numbers)
    require(std::abs(number) <= kLargest, "a number is out of range");
}

}  // namespace covey::wire
