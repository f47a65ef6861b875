#include "agent/certificate/geodesic.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/geometry/rotation.h"

namespace covey {

void replace_by_tangent(LocalGraph& graph, const Poses& poses) {
  constexpr double kSteepest = std::numbers::pi - 1e-7;
  for (Edge& edge : graph.edges) {
    const Pose misfit = between(poses[edge.from] * edge.relative, poses[edge.to]);
    const double angle = std::min(rotation_angle(misfit.rotation), kSteepest);
    if (angle == 0) continue;
    const double slope = angle / std::sin(angle);
    if (graph.counts(edge)) {
      graph.constant_cost +=
          edge.kappa * (2 * angle * angle - slope * 8 * std::pow(std::sin(angle / 2), 2));
    }
    edge.kappa *= slope;
  }
  graph.model.distance = Distance::kChordal;
}

}  // namespace covey
