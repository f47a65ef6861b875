#pragma once

#include "agent/local_graph.h"

namespace covey {

/// An edge's cost is kappa |rotation_error|^2 + tau |translation_error|^2, both in the world frame.
inline Matrix3 rotation_error(const Edge& edge, const Poses& poses) {
  return poses[edge.to].rotation - poses[edge.from].rotation * edge.relative.rotation;
}

inline Vector3 translation_error(const Edge& edge, const Poses& poses) {
  const Pose& from = poses[edge.from];
  return poses[edge.to].translation - from.translation - from.rotation * edge.relative.translation;
}

inline double edge_cost(const Edge& edge, const Poses& poses) {
  return edge.kappa * rotation_error(edge, poses).squaredNorm() +
         edge.tau * translation_error(edge, poses).squaredNorm();
}

/// Returns this robot's part of the team's cost.
inline double own_cost(const LocalGraph& graph, const Poses& poses) {
  double sum = graph.constant_cost;
  for (const Edge& edge : graph.edges) {
    if (graph.counts(edge)) sum += edge_cost(edge, poses);
  }
  return sum;
}

}  // namespace covey
