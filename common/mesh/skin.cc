#include "common/mesh/skin.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "common/base/sort_unique.h"

namespace covey {
namespace {

constexpr std::size_t kBlended = 4;
/// Bounds the work for a node at the centre of a fan of faces.
constexpr std::size_t kMaxCandidates = 32;

/// A squared distance, and the node.
using Near = std::pair<double, int>;

/// Fills `nearest` with the `count` of `nodes` that are nearest to `point`, in order.
void keep_nearest(const ControlGraph& graph, std::span<const int> nodes, const Vector3& point,
                  std::size_t count, std::vector<Near>& nearest) {
  nearest.clear();
  for (const int k : nodes)
    nearest.emplace_back((graph.nodes[k].position - point).squaredNorm(), k);
  count = std::min(count, nearest.size());
  std::ranges::partial_sort(nearest, nearest.begin() + count);
  nearest.resize(count);
}

/// Returns for each node the nearest of those in its neighbours' `rings` and its own.
std::vector<std::vector<int>> widen(const ControlGraph& graph,
                                    const std::vector<std::vector<int>>& rings) {
  std::vector<std::vector<int>> wider(rings.size());
  std::vector<Near> nearest;
  for (int k = 0; k < graph.size(); ++k) {
    std::vector<int> all = rings[k];
    for (const int l : graph.nodes[k].neighbours) {
      all.insert(all.end(), rings[l].begin(), rings[l].end());
    }
    sort_unique(all);
    keep_nearest(graph, all, graph.nodes[k].position, kMaxCandidates, nearest);
    for (const Near& near : nearest) wider[k].push_back(near.second);
  }
  return wider;
}

}  // namespace

double move_vertices(const ControlGraph& graph, const std::vector<Pose>& poses, Mesh& mesh) {
  std::vector<std::vector<int>> candidates(graph.nodes.size());
  for (int k = 0; k < graph.size(); ++k) candidates[k] = {k};
  candidates = widen(graph, widen(graph, candidates));

  double farthest = 0;
  std::vector<Near> nearest;
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    Vector3& position = mesh.positions[v];
    keep_nearest(graph, candidates[graph.node_of[v]], position, kBlended + 1, nearest);
    // The margin leaves some weight when all are equally near, or there is no fifth.
    const double margin = nearest.size() > kBlended ? 1e-6 : 1;
    const double limit = std::sqrt(nearest.back().first) * (1 + margin) + margin * graph.spacing;
    double total = 0;
    Vector3 shift = Vector3::Zero();
    Matrix3 turn = Matrix3::Zero();
    for (const auto& [squared, k] : std::span(nearest).first(std::min(kBlended, nearest.size()))) {
      const double weight = std::pow(1 - std::sqrt(squared) / limit, 2);
      const Vector3 arm = position - graph.nodes[k].position;
      shift += weight * (poses[k].rotation * arm + (poses[k].translation - position));
      turn += weight * poses[k].rotation;
      total += weight;
    }
    position += shift / total;
    farthest = std::max(farthest, shift.norm() / total);
    if (!mesh.normals.empty() && mesh.normals[v].allFinite()) {
      Vector3& normal = mesh.normals[v];
      normal = (turn * normal).normalized() * normal.norm();
    }
  }
  return farthest;
}

}  // namespace covey
