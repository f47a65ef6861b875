#pragma once

// Bends a mesh to a corrected trajectory: control_graph.h picks the nodes, stamps.h or anchors.h
// ties each to a keyframe, rigidity.h solves for their motion, and skin.h carries the vertices
// along.

#include <optional>
#include <span>

#include "common/mesh/keyframes.h"
#include "common/mesh/mesh.h"

namespace covey {

struct DeformOptions {
  /// The side of the cubes that vertices are clustered in. By default the median step between
  /// keyframes, at least 1/200 of the route's extent, and raised until there are few enough nodes.
  std::optional<double> spacing;
};

struct DeformSummary {
  double spacing = 0;
  int nodes = 0;
  /// The number of nodes for which it could only be guessed which pass of the robot mapped them.
  int guesses = 0;
  double farthest_move = 0;
};

/// Bends `mesh` to the keyframes' corrections: moves its positions and turns its normals. There
/// must be a vertex and a keyframe. `seen_from` has each vertex's keyframe, or is empty. Throws
/// InputError if the spacing cannot be used.
DeformSummary deform_mesh(Mesh& mesh, const Keyframes& keyframes,
                          std::span<const int> seen_from = {}, const DeformOptions& options = {});

}  // namespace covey
