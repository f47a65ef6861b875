#include "common/mesh/passes.h"

#include <algorithm>
#include <utility>

#include "common/mesh/point_index.h"

namespace covey {
namespace {

constexpr std::size_t kMaxPasses = 16;
/// The search for a second sheet gives up if more nodes than this lie around one.
constexpr std::size_t kMaxNearby = 2048;

/// The route, thinned so that a robot that stands still or records often costs no more.
class Waypoints {
 public:
  Waypoints(const Route& route, double spacing)
      : route_(route), spacing_(spacing), index_(thin()) {}

  double distance(const Vector3& point) const {
    return distance(index_.nearest(point, 1)[0], point);
  }

  /// Returns the passes within `reach` of `point`. `reach` must be more than distance(point).
  Passes passes(const Vector3& point, double reach) const {
    const std::vector<int> near = index_.within(point, reach);
    const auto [first, last] = std::ranges::minmax(near);
    Passes found;
    for (const int w : near) {
      const int k = keyframes_[w];
      const auto is_known = [&](int other) { return route_.is_one_pass(k, other, spacing_); };
      if (!is_closest_approach(w, point) || std::ranges::any_of(found.keyframes, is_known))
        continue;
      found.keyframes.push_back(k);
      found.disagreement =
          std::max(found.disagreement, disagreement(route_[k], route_[found.keyframes[0]], point));
      if (found.keyframes.size() == kMaxPasses) break;
    }
    found.is_clear = found.keyframes.size() == 1 &&
                     route_.is_one_pass(keyframes_[first], keyframes_[last], spacing_);
    return found;
  }

 private:
  std::vector<Vector3> thin() {
    std::vector<Vector3> positions;
    for (int k = 0; k < route_.size(); ++k) {
      if (k > 0 && route_.across(keyframes_.back(), k) < spacing_ / 4) continue;
      keyframes_.push_back(k);
      positions.push_back(route_[k].position);
    }
    return positions;
  }

  double distance(int w, const Vector3& point) const {
    return (route_[keyframes_[w]].position - point).norm();
  }

  bool is_closest_approach(int w, const Vector3& point) const {
    const int last = static_cast<int>(keyframes_.size()) - 1;
    return distance(w, point) <=
           std::min(distance(std::max(w - 1, 0), point), distance(std::min(w + 1, last), point));
  }

  const Route& route_;
  double spacing_;
  std::vector<int> keyframes_;
  PointIndex index_;
};

/// Sets marks[l] to k for the nodes that links lead to from k without going beyond `radius`.
/// Returns false if they are more than kMaxNearby.
bool flood(const ControlGraph& graph, int k, double radius, std::vector<int>& marks) {
  marks[k] = k;
  std::size_t count = 0;
  for (std::vector<int> open{k}; !open.empty();) {
    const ControlNode& node = graph.nodes[open.back()];
    open.pop_back();
    if ((node.position - graph.nodes[k].position).norm() > radius) continue;
    if (++count > kMaxNearby) return false;
    for (const int l : node.neighbours) {
      if (std::exchange(marks[l], k) != k) open.push_back(l);
    }
  }
  return true;
}

/// If two passes mapped one surface, its copies lie as far apart as the passes disagree.
void find_twins(const ControlGraph& graph, std::vector<Passes>& all) {
  constexpr double kWidestSearch = 8;
  constexpr double kDetour = 1.5;
  constexpr double kMinShare = 0.15;
  std::vector<Vector3> positions;
  positions.reserve(graph.nodes.size());
  for (const ControlNode& node : graph.nodes) positions.push_back(node.position);
  const PointIndex index(std::move(positions));
  std::vector<int> marks(graph.nodes.size(), -1);
  for (int k = 0; k < graph.size(); ++k) {
    Passes& passes = all[k];
    if (passes.keyframes.size() == 1 || graph.nodes[k].is_loose) continue;
    const double radius = passes.disagreement + 2 * graph.spacing;
    passes.is_doubled = radius > kWidestSearch * graph.spacing;
    if (passes.is_doubled || !flood(graph, k, kDetour * radius, marks)) continue;
    std::vector<int> near = index.nearest(graph.nodes[k].position, kMaxNearby, radius);
    std::erase_if(near, [&](int l) { return graph.nodes[l].is_loose; });
    const auto total = static_cast<double>(near.size());
    std::erase_if(near, [&](int l) { return marks[l] == k; });
    passes.is_doubled = static_cast<double>(near.size()) > kMinShare * total;
    if (passes.is_doubled) passes.twin = near.front();
  }
}

}  // namespace

std::vector<Passes> find_passes(const ControlGraph& graph, const Route& route) {
  const Waypoints waypoints(route, graph.spacing);
  std::vector<double> distances;
  distances.reserve(graph.nodes.size());
  for (const ControlNode& node : graph.nodes)
    distances.push_back(waypoints.distance(node.position));
  const double range = quantile(distances, 0.9);
  std::vector<Passes> all;
  all.reserve(graph.nodes.size());
  for (int k = 0; k < graph.size(); ++k) {
    const double reach = 2 * std::max(range, distances[k]) + graph.spacing;
    all.push_back(waypoints.passes(graph.nodes[k].position, reach));
  }
  find_twins(graph, all);
  return all;
}

}  // namespace covey
