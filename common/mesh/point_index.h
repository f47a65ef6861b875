#pragma once

#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// A k-d tree.
class PointIndex {
 public:
  explicit PointIndex(std::vector<Vector3> points);

  /// The indices of up to `count` points within `radius`, the nearest first.
  std::vector<int> nearest(const Vector3& centre, std::size_t count,
                           double radius = std::numeric_limits<double>::infinity()) const;

  /// Of all points within `radius`, the nearest first.
  std::vector<int> within(const Vector3& centre, double radius) const {
    return nearest(centre, points_.size(), radius);
  }

 private:
  struct Search;

  void build(int first, int last);
  void visit(int first, int last, Search& search) const;

  std::vector<Vector3> points_;
  /// The middle of each range parts the rest of it, along the axis at the same place in `axes_`.
  std::vector<int> order_;
  std::vector<int> axes_;
};

}  // namespace covey
