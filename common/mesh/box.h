#pragma once

#include <limits>

#include "common/geometry/pose.h"

namespace covey {

/// The axis-aligned bounding box of the points added.
struct Box {
  Vector3 low = Vector3::Constant(std::numeric_limits<double>::infinity());
  Vector3 high = -low;

  void add(const Vector3& point) {
    low = low.cwiseMin(point);
    high = high.cwiseMax(point);
  }

  double diagonal() const { return (high - low).norm(); }
};

}  // namespace covey
