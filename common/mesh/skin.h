#pragma once

// From nodes back to vertices, as Sumner, Schmid and Pauly do it. With the symbols of rigidity.h, a
// vertex v goes to the mean over its four nearest nodes of R_k (v - g_k) + t_k, with the weights
// (1 - |v - g_k| / d)^2. Here d is the distance to the fifth, so a node's weight fades out as
// another takes its place. Only nodes within two links of the vertex's own count, which keeps
// sheets apart. A normal becomes the same mean of R_k n, at its old length.

#include <vector>

#include "common/mesh/control_graph.h"
#include "common/mesh/mesh.h"

namespace covey {

/// Moves the mesh's vertices and normals with their nearest control nodes. `poses` has each node's
/// rotation and new position, from solve_rigidity(). Returns the farthest that a vertex moved.
double move_vertices(const ControlGraph& graph, const std::vector<Pose>& poses, Mesh& mesh);

}  // namespace covey
