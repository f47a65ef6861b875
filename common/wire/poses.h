#pragma once

#include <google/protobuf/repeated_field.h>

#include <vector>

#include "common/geometry/pose.h"

namespace covey::wire {

using Doubles = google::protobuf::RepeatedField<double>;

/// Appends x, y, heading in 2D, and x, y, z and a quaternion in 3D.
void write_pose(const Pose& pose, int dimension, Doubles& list);

/// The list must hold `count` poses.
std::vector<Pose> read_poses(const Doubles& list, int dimension, std::size_t count);

}  // namespace covey::wire
