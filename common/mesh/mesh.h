#pragma once

#include <utility>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// A pair of vertices, or of control nodes, by index.
using Link = std::pair<int, int>;

/// As much of a mesh or a point cloud as bending it needs.
struct Mesh {
  std::vector<Vector3> positions;
  /// One normal for each vertex, or empty. They need not be finite, nor of unit length.
  std::vector<Vector3> normals;
  /// The sides of every face. A side that two faces share is listed twice.
  std::vector<Link> sides;
};

}  // namespace covey
