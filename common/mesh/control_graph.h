#pragma once

// The mesh simplified by vertex clustering. Space is cut into cubes, and the vertices in a cube
// become one node, at their mean. But two passes may have mapped two sheets of surface into one
// cube, so:
//
//   - if each vertex's keyframe is known, a node takes only vertices whose keyframes move it alike;
//   - otherwise it takes only vertices that faces join within the cube. Vertices at one position
//     count as joined, as many writers repeat them for each face or block.
//
// Nodes are linked if a face joins them. Points with no face, and scraps smaller than a cube, are
// loose: they are clustered by cube alone, and their nodes are linked to the nearest loose ones.

#include <span>
#include <vector>

#include "common/mesh/mesh.h"
#include "common/mesh/route.h"

namespace covey {

/// A node of the deformation graph: a cluster of the mesh's vertices, at their mean position.
struct ControlNode {
  Vector3 position = Vector3::Zero();
  /// Whether all its vertices have no face, or belong to scraps of surface smaller than a cube.
  bool is_loose = true;
  /// The index of the keyframe that the node is anchored to, or -1 until that is known. If the
  /// vertices' keyframes are known, it is their median.
  int keyframe = -1;
  /// The indices of the linked nodes, sorted and without repeats.
  std::vector<int> neighbours;
};

/// The deformation graph of a mesh: the nodes whose motion is solved for, and which the vertices
/// follow.
struct ControlGraph {
  /// The side of the cubes that vertices are clustered in, in the mesh's units.
  double spacing = 0;
  std::vector<ControlNode> nodes;
  /// The index of each vertex's node.
  std::vector<int> node_of;

  int size() const { return static_cast<int>(nodes.size()); }
};

/// Makes control graphs of one mesh. Its arguments must outlive it.
class Clustering {
 public:
  /// `seen_from` has each vertex's keyframe, or is empty.
  Clustering(const Mesh& mesh, const Route& route, std::span<const int> seen_from);

  /// Returns the graph's nodes at this spacing. It leaves out the links, so that a spacing is cheap
  /// to try.
  ControlGraph nodes(double spacing) const;

  /// Fills in the neighbours of a graph that nodes() returned.
  void link(ControlGraph& graph) const;

 private:
  bool is_loose(int vertex, double spacing) const { return extents_[vertex] < spacing; }

  /// Returns for each vertex the vertex that represents its node, grouping those that faces join.
  std::vector<int> group_by_faces(const std::vector<int>& cubes, double spacing) const;
  /// Returns for each vertex the vertex that represents its node, grouping those that move alike.
  std::vector<int> group_by_keyframes(const std::vector<int>& cubes, double spacing) const;

  const Mesh& mesh_;
  const Route& route_;
  std::span<const int> seen_from_;
  /// Pairs of vertices at one position.
  std::vector<Link> welds_;
  /// For each vertex, the bounding box diagonal of the connected piece that it is in.
  std::vector<double> extents_;
};

}  // namespace covey
