#include "common/mesh/rigidity.h"

#include <algorithm>

#include "common/geometry/rotation.h"
#include "common/linalg/cholesky.h"

namespace covey {
namespace {

constexpr int kMostRounds = 100;
/// In spacings: the largest move of a round that ends the solve.
constexpr double kSettled = 1e-6;

Vector3 offset(const ControlGraph& graph, int k, int l) {
  return graph.nodes[l].position - graph.nodes[k].position;
}

double weight(const ControlGraph& graph, int k, int l) {
  return 1 / (6 * std::max(1.0, (offset(graph, k, l) / graph.spacing).squaredNorm()));
}

BlockPattern pattern_of(const ControlGraph& graph) {
  std::vector<Link> links;
  for (int k = 0; k < graph.size(); ++k) {
    for (const int l : graph.nodes[k].neighbours) {
      if (l > k) links.emplace_back(l, k);
    }
  }
  return pattern_of_graph(graph.size(), links);
}

/// I + 2 L.
BlockMatrix stiffness(const ControlGraph& graph, const BlockPattern& pattern) {
  BlockMatrix matrix(pattern, 1);
  for (int k = 0; k < graph.size(); ++k) {
    double diagonal = 1;
    for (const int l : graph.nodes[k].neighbours) {
      diagonal += 2 * weight(graph, k, l);
      if (l > k) matrix.block<1>(pattern.find(l, k), k)(0, 0) = -2 * weight(graph, k, l);
    }
    matrix.block<1>(0, k)(0, 0) = diagonal;
  }
  return matrix;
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
                     const Cholesky& factor, std::vector<Pose>& poses) {
  Matrix shifts(graph.size(), 3);
  for (int k = 0; k < graph.size(); ++k) {
    Vector3 pull = Vector3::Zero();
    for (const int l : graph.nodes[k].neighbours) {
      pull += weight(graph, k, l) * (2 * (anchors[l].translation - anchors[k].translation) -
                                     (poses[k].rotation + poses[l].rotation) * offset(graph, k, l));
    }
    shifts.row(k) = pull;
  }
  factor.solve(shifts);
  double largest = 0;
  for (int k = 0; k < graph.size(); ++k) {
    const Vector3 position = anchors[k].translation + shifts.row(k).transpose();
    largest = std::max(largest, (position - poses[k].translation).norm());
    poses[k].translation = position;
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
  const BlockPattern pattern = pattern_of(graph);
  Cholesky factor(pattern, fill_reducing_ordering(pattern, graph.size(), graph.size()), 1);
  factor.factorise_nearest(stiffness(graph, pattern));

  std::vector<Pose> poses = anchors;
  for (int round = 0; round < kMostRounds; ++round) {
    const double move = fit_positions(graph, anchors, factor, poses);
    fit_rotations(graph, anchors, poses);
    if (round > 0 && move <= kSettled * graph.spacing) break;
  }
  return poses;
}

}  // namespace covey
