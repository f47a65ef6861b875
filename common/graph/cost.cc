#include "common/graph/cost.h"

#include <numeric>

namespace covey {

double cost(const Measurement& measurement, const Pose& from, const Pose& to) {
  const Pose& relative = measurement.relative;
  const Pose origin = measurement.is_prior() ? Pose{} : from;
  const Matrix3 rotation_error = to.rotation - origin.rotation * relative.rotation;
  const Vector3 translation_error =
      (to.translation - origin.translation) - origin.rotation * relative.translation;
  return measurement.kappa * rotation_error.squaredNorm() +
         measurement.tau * translation_error.squaredNorm();
}

std::vector<double> edge_costs(const PoseGraph& graph, const Trajectory& estimate) {
  std::vector<double> costs;
  costs.reserve(graph.measurements.size());
  for (const Measurement& measurement : graph.measurements) {
    const Pose& from = pose_at(estimate, measurement.from);
    costs.push_back(cost(measurement, from, pose_at(estimate, measurement.to)));
  }
  return costs;
}

double cost(const PoseGraph& graph, const Trajectory& estimate) {
  const std::vector<double> costs = edge_costs(graph, estimate);
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

}  // namespace covey
