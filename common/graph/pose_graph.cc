#include "common/graph/pose_graph.h"

#include <algorithm>

namespace covey {

std::vector<Key> keys_of(const PoseGraph& graph) {
  std::vector<Key> keys;
  keys.reserve(graph.vertices.size() + 2 * graph.measurements.size());
  for (const Vertex& vertex : graph.vertices) keys.push_back(vertex.key);
  for (const Measurement& measurement : graph.measurements) {
    keys.push_back(measurement.from);
    keys.push_back(measurement.to);
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

const Pose* find_pose(const Trajectory& trajectory, Key key) {
  const auto found = std::ranges::lower_bound(trajectory, key, {}, &Vertex::key);
  return found != trajectory.end() && found->key == key ? &found->pose : nullptr;
}

}  // namespace covey
