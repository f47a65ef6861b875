#include "common/mesh/rigidity.h"

#include <algorithm>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

constexpr int kMaxSweeps = 100;
/// The solve ends when no node moves by more than this many spacings in a sweep.
constexpr double kSettled = 1e-6;

Vector3 offset(const ControlGraph& graph, int k, int l) {
  return graph.nodes[l].position - graph.nodes[k].position;
}

double weight(const ControlGraph& graph, int k, int l) {
  return 1 / (6 * std::max(1.0, (offset(graph, k, l) / graph.spacing).squaredNorm()));
}

void fit_rotations(const ControlGraph& graph, const std::vector<Pose>& anchors,
                   std::vector<Pose>& poses) {
  for (int k = 0; k < graph.size(); ++k) {
    Matrix3 sum = anchors[k].rotation;
    for (const int l : graph.nodes[k].neighbours) {
      const Vector3 moved = (poses[l].translation - poses[k].translation) / graph.spacing;
      sum += weight(graph, k, l) * moved * (offset(graph, k, l) / graph.spacing).transpose();
    }
    poses[k].rotation = nearest_rotation(sum, 3);
  }
}

/// Returns the largest move.
double fit_positions(const ControlGraph& graph, const std::vector<Pose>& anchors,
                     std::vector<Pose>& poses) {
  double largest = 0;
  for (int k = 0; k < graph.size(); ++k) {
    Vector3 pull = anchors[k].translation - poses[k].translation;
    double stiffness = 1;
    for (const int l : graph.nodes[k].neighbours) {
      pull += weight(graph, k, l) * (2 * (poses[l].translation - poses[k].translation) -
                                     (poses[k].rotation + poses[l].rotation) * offset(graph, k, l));
      stiffness += 2 * weight(graph, k, l);
    }
    poses[k].translation += pull / stiffness;
    largest = std::max(largest, pull.norm() / stiffness);
  }
  return largest;
}

}  // namespace

std::vector<Pose> solve_rigidity(const ControlGraph& graph, const Route& route) {
  std::vector<Pose> anchors;
  anchors.reserve(graph.nodes.size());
  for (const ControlNode& node : graph.nodes) {
    const Keyframe& keyframe = route[node.keyframe];
    anchors.push_back({keyframe.after_from_before.rotation, keyframe.carry(node.position)});
  }
  std::vector<Pose> poses = anchors;
  for (int sweep = 0; sweep < kMaxSweeps; ++sweep) {
    const double move = fit_positions(graph, anchors, poses);
    fit_rotations(graph, anchors, poses);
    if (sweep > 0 && move <= kSettled * graph.spacing) break;
  }
  return poses;
}

}  // namespace covey
