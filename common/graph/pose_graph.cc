#include "common/graph/pose_graph.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "common/base/errors.h"

namespace covey {
namespace {

/// std::lower_bound, after one guess that is right whenever the keys are consecutive, as most are.
template <typename Item, typename KeyOf>
std::size_t search(const std::vector<Item>& items, Key key, KeyOf key_of) {
  if (items.empty()) return 0;
  const Key guess = key - std::invoke(key_of, items.front());
  if (guess < items.size() && std::invoke(key_of, items[guess]) == key) return guess;
  return std::ranges::lower_bound(items, key, {}, key_of) - items.begin();
}

}  // namespace

Information information_of(const Measurement& measurement, int dimension) {
  if (measurement.information != Information{}) return measurement.information;
  return isotropic_information(measurement.kappa, measurement.tau, dimension);
}

bool is_point(const PoseGraph& graph, Key key) {
  return std::ranges::binary_search(graph.points, key);
}

Trajectory without_points(const PoseGraph& graph, Trajectory trajectory) {
  std::erase_if(trajectory, [&](const Vertex& vertex) { return is_point(graph, vertex.key); });
  return trajectory;
}

std::vector<Key> keys_of(const PoseGraph& graph) {
  // The vertices are in order already, and usually name every pose: sort only the rest.
  std::vector<Key> keys;
  keys.reserve(graph.vertices.size());
  for (const Vertex& vertex : graph.vertices) keys.push_back(vertex.key);
  for (const Measurement& measurement : graph.measurements) {
    for (const Key key : {measurement.from, measurement.to}) {
      if (find_pose(graph.vertices, key) == nullptr) keys.push_back(key);
    }
  }
  const auto rest = keys.begin() + std::ssize(graph.vertices);
  std::sort(rest, keys.end());
  std::inplace_merge(keys.begin(), rest, keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

std::size_t position_of(const std::vector<Key>& keys, Key key) {
  return search(keys, key, std::identity{});
}

const Pose* find_pose(const Trajectory& trajectory, Key key) {
  const std::size_t i = search(trajectory, key, &Vertex::key);
  return i < trajectory.size() && trajectory[i].key == key ? &trajectory[i].pose : nullptr;
}

const Pose& pose_at(const Trajectory& trajectory, Key key) {
  const Pose* pose = find_pose(trajectory, key);
  if (pose == nullptr) throw InputError(fmt::format("the estimate has no pose {}", key));
  return *pose;
}

}  // namespace covey
