#include "common/graph/gauge.h"

#include <algorithm>

namespace covey {
namespace {

/// What fixes the gauge of one connected component.
struct Hold {
  std::optional<Key> anchor;
  std::optional<Key> fixed_point;
  bool is_in_world = false;
};

std::vector<Hold> find_holds(const PoseGraph& graph, const Components& components) {
  std::vector<Hold> holds(components.count);
  for (const Key key : graph.fixed) {
    Hold& hold = holds[components.label_of(key)];
    if (hold.anchor || hold.fixed_point) hold.is_in_world = true;
    (is_point(graph, key) ? hold.fixed_point : hold.anchor) = key;
  }
  for (const Measurement& measurement : graph.measurements) {
    if (measurement.is_prior()) holds[components.label_of(measurement.to)].is_in_world = true;
  }
  for (std::size_t i = 0; i < components.keys.size(); ++i) {
    Hold& hold = holds[components.labels[i]];
    if (!hold.anchor && !is_point(graph, components.keys[i])) hold.anchor = components.keys[i];
  }
  return holds;
}

Pose given_pose(const PoseGraph& graph, Key key) {
  const Pose* given = find_pose(graph.vertices, key);
  return given != nullptr ? *given : Pose{};
}

Pose place(const PoseGraph& graph, const Trajectory& solution, const Hold& hold, Key key) {
  if (hold.is_in_world) return pose_at(solution, key);
  const Key anchor = hold.anchor.value_or(key);
  const auto moved = [&](Key vertex) {
    const Pose given = given_pose(graph, anchor);
    if (vertex == anchor) return Pose(given);
    return given * between(pose_at(solution, anchor), pose_at(solution, vertex));
  };
  Pose pose = moved(key);
  if (hold.fixed_point) {
    pose.translation -= moved(*hold.fixed_point).translation;
    pose.translation += given_pose(graph, *hold.fixed_point).translation;
  }
  return pose;
}

}  // namespace

Trajectory fix_gauge(const PoseGraph& graph, const Trajectory& solution) {
  const Components components = connected_components(graph);
  const std::vector<Hold> holds = find_holds(graph, components);
  Trajectory moved;
  moved.reserve(components.keys.size());
  for (std::size_t i = 0; i < components.keys.size(); ++i) {
    const Key key = components.keys[i];
    Pose pose = place(graph, solution, holds[components.labels[i]], key);
    if (is_point(graph, key)) pose.rotation.setIdentity();
    moved.push_back({key, pose});
  }
  return moved;
}

std::vector<bool> tied_to_world(const PoseGraph& graph, const Components& components) {
  std::vector<bool> is_tied;
  for (const Hold& hold : find_holds(graph, components)) is_tied.push_back(hold.is_in_world);
  return is_tied;
}

std::optional<Key> fixed_key_without_vertex(const PoseGraph& graph) {
  const auto has_vertex = [&](Key key) { return find_pose(graph.vertices, key) != nullptr; };
  if (std::ranges::all_of(graph.fixed, has_vertex)) return std::nullopt;
  const Components components = connected_components(graph);
  const std::vector<Hold> holds = find_holds(graph, components);
  for (const Key key : graph.fixed) {
    if (!has_vertex(key) && holds[components.label_of(key)].is_in_world) return key;
  }
  return std::nullopt;
}

}  // namespace covey
