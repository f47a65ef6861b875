#pragma once

#include <algorithm>
#include <limits>

#include "common/graph/pose_graph.h"

namespace covey {

/// Zero for equal poses.
inline double distance(const Pose& a, const Pose& b) {
  return (a.rotation - b.rotation).norm() + (a.translation - b.translation).norm();
}

/// The largest distance between corresponding poses; infinite if the keys differ or one is NaN.
inline double distance(const Trajectory& a, const Trajectory& b) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (!std::ranges::equal(a, b, {}, &Vertex::key, &Vertex::key)) return kInfinity;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    largest = std::max(largest, std::min(kInfinity, distance(a[i].pose, b[i].pose)));
  }
  return largest;
}

inline Trajectory moved(const Pose& new_from_old, Trajectory trajectory) {
  for (Vertex& vertex : trajectory) vertex.pose = new_from_old * vertex.pose;
  return trajectory;
}

}  // namespace covey
