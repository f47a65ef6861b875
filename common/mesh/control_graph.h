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

struct ControlNode {
  Vector3 position = Vector3::Zero();
  bool is_loose = true;
  /// That of its middle vertex in time, if the vertices' are known.
  int keyframe = -1;
  /// In order, each once.
  std::vector<int> neighbours;
};

struct ControlGraph {
  /// The side of a cube.
  double spacing = 0;
  std::vector<ControlNode> nodes;
  /// For each vertex.
  std::vector<int> node_of;

  int size() const { return static_cast<int>(nodes.size()); }
};

/// Makes control graphs of one mesh. Its arguments must outlive it.
class Clustering {
 public:
  /// `seen_from` has each vertex's keyframe, or is empty.
  Clustering(const Mesh& mesh, const Route& route, std::span<const int> seen_from);

  /// Without links, so that a spacing is cheap to try.
  ControlGraph nodes(double spacing) const;

  void link(ControlGraph& graph) const;

 private:
  bool is_loose(int vertex, double spacing) const { return extents_[vertex] < spacing; }

  /// Each gives every vertex a representative of its node.
  std::vector<int> group_by_faces(const std::vector<int>& cubes, double spacing) const;
  std::vector<int> group_by_keyframes(const std::vector<int>& cubes, double spacing) const;

  const Mesh& mesh_;
  const Route& route_;
  std::span<const int> seen_from_;
  /// Pairs of vertices at one position.
  std::vector<Link> welds_;
  /// For each vertex, the size of the connected piece that it is in.
  std::vector<double> extents_;
};

}  // namespace covey
