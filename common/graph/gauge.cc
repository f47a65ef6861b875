#include "common/graph/gauge.h"

#include "common/graph/components.h"

namespace covey {
namespace {

std::vector<Key> choose_anchors(const PoseGraph& graph, const Components& components) {
  std::vector<Key> anchors;
  anchors.reserve(components.count);
  for (const std::size_t i : components.lowest) anchors.push_back(components.keys[i]);
  for (const Key key : graph.fixed) anchors[components.label_of(key)] = key;
  return anchors;
}

}  // namespace

Trajectory fix_gauge(const PoseGraph& graph, const Trajectory& solution) {
  const Components components = connected_components(graph);
  const std::vector<Key> anchors = choose_anchors(graph, components);
  Trajectory moved;
  moved.reserve(components.keys.size());
  for (std::size_t i = 0; i < components.keys.size(); ++i) {
    const Key key = components.keys[i];
    const Key anchor = anchors[components.labels[i]];
    const Pose* given = find_pose(graph.vertices, anchor);
    Pose pose = given != nullptr ? *given : Pose{};
    if (key != anchor) pose = pose * between(pose_at(solution, anchor), pose_at(solution, key));
    moved.push_back({key, pose});
  }
  return moved;
}

}  // namespace covey
