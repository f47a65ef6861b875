#include "common/mesh/control_graph.h"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "common/base/sort_unique.h"
#include "common/graph/components.h"
#include "common/mesh/box.h"
#include "common/mesh/point_index.h"

namespace covey {
namespace {

/// How far apart the keyframes of one node may put a vertex, in spacings.
constexpr double kAgreement = 0.02;
/// The max length of a link between loose nodes, in spacings.
constexpr double kLongestLooseLink = 2;
constexpr std::size_t kLooseLinks = 6;

using Triple = std::array<double, 3>;

struct HashTriple {
  std::size_t operator()(const Triple& triple) const {
    const std::hash<double> hash;
    return hash(triple[0]) + 31 * (hash(triple[1]) + 31 * hash(triple[2]));
  }
};

/// Returns for each point the index of the first point in its cube.
std::vector<int> cubes_of(const std::vector<Vector3>& points, double spacing) {
  std::unordered_map<Triple, int, HashTriple> firsts;
  std::vector<int> cubes(points.size());
  for (int v = 0; v < std::ssize(points); ++v) {
    const Vector3 cube = (points[v] / spacing).array().floor();
    cubes[v] = firsts.try_emplace({cube.x(), cube.y(), cube.z()}, v).first->second;
  }
  return cubes;
}

std::vector<Link> welds_of(const std::vector<Vector3>& points) {
  std::vector<std::pair<Triple, int>> sorted(points.size());
  for (int v = 0; v < std::ssize(points); ++v) {
    sorted[v] = {{points[v].x(), points[v].y(), points[v].z()}, v};
  }
  std::ranges::sort(sorted);
  std::vector<Link> welds;
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (sorted[i - 1].first != sorted[i].first) continue;
    welds.emplace_back(sorted[i - 1].second, sorted[i].second);
  }
  return welds;
}

}  // namespace

Clustering::Clustering(const Mesh& mesh, const Route& route, std::span<const int> seen_from)
    : mesh_(mesh), route_(route), seen_from_(seen_from), extents_(mesh.positions.size()) {
  if (mesh.sides.empty()) return;
  if (seen_from.empty()) welds_ = welds_of(mesh.positions);
  DisjointSets pieces(extents_.size());
  for (const auto& [a, b] : mesh.sides) pieces.unite(a, b);
  for (const auto& [a, b] : welds_) pieces.unite(a, b);
  std::vector<Box> boxes(extents_.size());
  for (std::size_t v = 0; v < boxes.size(); ++v) boxes[pieces.find(v)].add(mesh.positions[v]);
  for (std::size_t v = 0; v < boxes.size(); ++v) extents_[v] = boxes[pieces.find(v)].diagonal();
}

ControlGraph Clustering::nodes(double spacing) const {
  const std::vector<int> cubes = cubes_of(mesh_.positions, spacing);
  const std::vector<int> leaders =
      seen_from_.empty() ? group_by_faces(cubes, spacing) : group_by_keyframes(cubes, spacing);
  ControlGraph graph{.spacing = spacing, .node_of = std::vector<int>(leaders.size())};
  for (int v = 0; v < std::ssize(leaders); ++v) {
    if (leaders[v] != v) continue;
    graph.node_of[v] = graph.size();
    graph.nodes.push_back({.keyframe = seen_from_.empty() ? -1 : seen_from_[v]});
  }
  std::vector<int> counts(graph.nodes.size());
  for (int v = 0; v < std::ssize(leaders); ++v) {
    const int k = graph.node_of[v] = graph.node_of[leaders[v]];
    ControlNode& node = graph.nodes[k];
    node.position += (mesh_.positions[v] - node.position) / ++counts[k];
    node.is_loose = node.is_loose && is_loose(v, spacing);
  }
  return graph;
}

std::vector<int> Clustering::group_by_faces(const std::vector<int>& cubes, double spacing) const {
  DisjointSets groups(cubes.size());
  for (const auto& [a, b] : mesh_.sides) {
    if (cubes[a] == cubes[b]) groups.unite(a, b);
  }
  for (const auto& [a, b] : welds_) groups.unite(a, b);
  std::vector<int> first_loose(cubes.size(), -1);
  std::vector<int> leaders(cubes.size());
  for (int v = 0; v < std::ssize(cubes); ++v) {
    int& first = first_loose[cubes[v]];
    if (first < 0 && is_loose(v, spacing)) first = v;
    leaders[v] = is_loose(v, spacing) ? first : static_cast<int>(groups.find(v));
  }
  return leaders;
}

std::vector<int> Clustering::group_by_keyframes(const std::vector<int>& cubes,
                                                double spacing) const {
  std::vector<int> order(cubes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int v) { return std::tuple(cubes[v], seen_from_[v], v); });
  std::vector<int> leaders(cubes.size());
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first + 1, order.end(), [&](int v) {
      return cubes[v] != cubes[*first] ||
             disagreement(route_[seen_from_[v]], route_[seen_from_[*first]], mesh_.positions[v]) >
                 kAgreement * spacing;
    });
    const int middle = first[(last - first) / 2];
    for (; first != last; ++first) leaders[*first] = middle;
  }
  return leaders;
}

void Clustering::link(ControlGraph& graph) const {
  std::vector<ControlNode>& nodes = graph.nodes;
  const auto join = [&](int k, int l) {
    if (k == l) return;
    nodes[k].neighbours.push_back(l);
    nodes[l].neighbours.push_back(k);
  };
  for (const auto& [a, b] : mesh_.sides) join(graph.node_of[a], graph.node_of[b]);

  std::vector<int> loose;
  std::vector<Vector3> positions;
  for (int k = 0; k < graph.size(); ++k) {
    if (!nodes[k].is_loose) continue;
    loose.push_back(k);
    positions.push_back(nodes[k].position);
  }
  const PointIndex index(std::move(positions));
  for (const int k : loose) {
    for (const int near :
         index.nearest(nodes[k].position, kLooseLinks + 1, kLongestLooseLink * graph.spacing)) {
      const int l = loose[near];
      if (seen_from_.empty() ||
          route_.is_one_pass(nodes[k].keyframe, nodes[l].keyframe, graph.spacing)) {
        join(k, l);
      }
    }
  }
  for (ControlNode& node : nodes) sort_unique(node.neighbours);
}

}  // namespace covey
