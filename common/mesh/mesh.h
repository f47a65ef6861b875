#pragma once

#include <utility>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// Two vertices, or two nodes, by index.
using Link = std::pair<int, int>;

/// As much of a mesh or a point cloud as bending it needs.
struct Mesh {
  std::vector<Vector3> positions;
  /// One for each vertex, or none. They need not be finite, nor of unit length.
  std::vector<Vector3> normals;
  /// The sides of every face, repeats and all.
  std::vector<Link> sides;
};

}  // namespace covey
