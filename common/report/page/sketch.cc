#include "common/report/page/sketch.h"

#include <algorithm>
#include <limits>

#include "common/graph/cost_terms.h"

namespace covey {
namespace {

constexpr std::size_t kNoMark = std::numeric_limits<std::size_t>::max();

/// A graph's vertices in the order of their marks.
class Layout {
 public:
  Layout(const PoseGraph& graph, const Result& result) : marks_(result.solution.size(), kNoMark) {
    keys_.reserve(result.solution.size());
    for (const Vertex& vertex : result.solution) keys_.push_back(vertex.key);
    for (const Trajectory& trajectory : result.trajectories) {
      for (const Vertex& vertex : trajectory) add(vertex.key, result, &vertex == trajectory.data());
    }
    poses = nodes.size();
    if (result.model.rotations_only) return;
    for (const Key key : graph.points) add(key, result, true);
  }

  std::size_t mark_of(Key key) const {
    const std::size_t place = position_of(keys_, key);
    return place < keys_.size() && keys_[place] == key ? marks_[place] : kNoMark;
  }

  struct Node {
    const Vertex* solved = nullptr;
    /// True for a robot's first pose, and for points.
    bool begins = false;
    /// The odometry that leads to a pose, or the first sighting of a point.
    const Measurement* source = nullptr;
  };
  std::vector<Node> nodes;
  /// The number of nodes that are poses. The nodes after them are points.
  std::size_t poses = 0;

 private:
  void add(Key key, const Result& result, bool begins) {
    const std::size_t place = position_of(keys_, key);
    marks_.at(place) = nodes.size();
    nodes.push_back({&result.solution[place], begins});
  }

  std::vector<Key> keys_;
  std::vector<std::size_t> marks_;
};

/// Makes each measurement a node's source, or an edge of the sketch.
void sort_edges(const PoseGraph& graph, const Result& result, Layout& layout, Sketch& sketch) {
  std::vector<Term> terms;
  if (result.model.robust)
    terms = cost_terms(graph, result.solution, result.model, result.ownership);
  for (std::size_t i = 0; i < graph.measurements.size(); ++i) {
    const Measurement& edge = graph.measurements[i];
    const Sketch::Edge ends{layout.mark_of(edge.from), layout.mark_of(edge.to)};
    const auto [first, last] = std::ranges::minmax(ends);
    if (edge.is_prior() || last == kNoMark) continue;
    Layout::Node& node = layout.nodes[last];
    const bool is_step = last == first + 1 && !node.begins && node.source == nullptr;
    if (is_step || (last >= layout.poses && node.source == nullptr)) node.source = &edge;
    if (!terms.empty() && !terms[i].is_kept()) {
      sketch.rejected.push_back(ends);
    } else if (!is_step) {
      sketch.kept.push_back(ends);
    }
  }
}

Sketch::Start choose_start(const PoseGraph& graph, const Layout& layout, bool rotations_only) {
  std::size_t given = 0;
  std::size_t steps = 0;
  // Some front ends write the identity for every vertex.
  bool is_guess = false;
  for (std::size_t mark = 0; mark < layout.poses; ++mark) {
    const Layout::Node& node = layout.nodes[mark];
    if (node.source != nullptr) ++steps;
    const Pose* pose = find_pose(graph.vertices, node.solved->key);
    if (pose == nullptr) continue;
    ++given;
    is_guess =
        is_guess || !(rotations_only ? pose->rotation.isIdentity() : pose->translation.isZero());
  }
  if (given == layout.poses && is_guess) return Sketch::Start::kInput;
  return 2 * steps >= layout.poses ? Sketch::Start::kOdometry : Sketch::Start::kUnknown;
}

/// Returns where the next mark was before the run. `earlier` has the poses of the marks before it.
Pose pose_before(const PoseGraph& graph, const Layout& layout, Sketch::Start start,
                 const std::vector<Pose>& earlier) {
  const auto& [solved, begins, source] = layout.nodes[earlier.size()];
  if (start == Sketch::Start::kInput) {
    if (const Pose* given = find_pose(graph.vertices, solved->key)) return *given;
  }
  if (source == nullptr) return solved->pose;
  return source->to == solved->key
             ? earlier[layout.mark_of(source->from)] * source->relative
             : earlier[layout.mark_of(source->to)] * inverse(source->relative);
}

/// The mean of the cameras' own upward axes.
Vector3 upward(const Scene& scene) {
  if (scene.kind != SceneKind::kCameras) return Vector3::UnitZ();
  Vector3 sum = Vector3::Zero();
  for (const Frame& frame : scene.frames) {
    const bool has_y_up = scene.lenses[frame.lens].model == LensModel::kBal;
    sum += (has_y_up ? 1 : -1) * frame.pose.rotation.col(1);
  }
  return sum.isZero() ? Vector3::UnitZ() : sum.normalized();
}

}  // namespace

Sketch sketch_of(const PoseGraph& graph, const Result& result) {
  const bool rotations_only = result.model.rotations_only;
  Sketch sketch{.kind = rotations_only ? Sketch::Kind::kRotations : Sketch::Kind::kTrajectories,
                .dimension = graph.dimension};
  for (const Trajectory& trajectory : result.trajectories)
    sketch.poses.push_back(trajectory.size());
  Layout layout(graph, result);
  sort_edges(graph, result, layout, sketch);
  sketch.start = choose_start(graph, layout, rotations_only);

  const auto place = [&](const Pose& pose, std::size_t mark) -> Vector3 {
    if (!rotations_only) return pose.translation;
    const double length = graph.dimension == 2 ? 1 + 3.0 * mark / layout.poses : 1;
    return length * pose.rotation.col(0);
  };
  std::vector<Pose> before;
  before.reserve(layout.nodes.size());
  sketch.marks.reserve(layout.nodes.size());
  for (std::size_t mark = 0; mark < layout.nodes.size(); ++mark) {
    const Layout::Node& node = layout.nodes[mark];
    before.push_back(pose_before(graph, layout, sketch.start, before));
    sketch.marks.push_back({place(before.back(), mark), place(node.solved->pose, mark),
                            !node.begins && node.source != nullptr});
  }
  return sketch;
}

Sketch sketch_of(const SceneResult& result) {
  const Scene& scene = result.solution;
  Sketch sketch{.kind = Sketch::Kind::kScene, .up = upward(scene)};
  for (const Trajectory& trajectory : result.trajectories) {
    sketch.poses.push_back(trajectory.size());
    for (const auto& [id, pose] : trajectory) {
      const Pose& before = result.start.frames[find_id(scene.frames, id).value()];
      sketch.marks.push_back({before.translation, pose.translation});
    }
  }
  for (std::size_t i = 0; i < scene.landmarks.size(); ++i) {
    sketch.marks.push_back(
        {result.start.landmarks[i].translation, scene.landmarks[i].pose.translation});
  }
  return sketch;
}

}  // namespace covey
