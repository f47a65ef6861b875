#pragma once

#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// A k-d tree, for finding the nearest of a fixed set of 3D points.
class PointIndex {
 public:
  explicit PointIndex(std::vector<Vector3> points);

  /// Returns the indices of up to `count` points within `radius` of `centre`, the nearest first.
  std::vector<int> nearest(const Vector3& centre, std::size_t count,
                           double radius = std::numeric_limits<double>::infinity()) const;

  /// Returns the indices of all points within `radius` of `centre`, the nearest first.
  std::vector<int> within(const Vector3& centre, double radius) const {
    return nearest(centre, points_.size(), radius);
  }

 private:
  struct Search;

  void build(int first, int last);
  void visit(int first, int last, Search& search) const;

  std::vector<Vector3> points_;
  /// The tree, as indices of points. The middle entry of each range splits the rest of the range,
  /// along the axis at the same position in `axes_`.
  std::vector<int> order_;
  std::vector<int> axes_;
};

}  // namespace covey
