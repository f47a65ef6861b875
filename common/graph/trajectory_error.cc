#include "common/graph/trajectory_error.h"

#include <cmath>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"
#include "common/graph/pose_graph.h"

namespace covey {
namespace {

struct Match {
  Pose estimate;
  Pose reference;
};

/// The poses with common keys, each side moved so that its mean position is the origin.
std::vector<Match> centred_matches(const Trajectory& estimate, const Trajectory& reference) {
  std::vector<Match> matches;
  Vector3 estimate_sum = Vector3::Zero();
  Vector3 reference_sum = Vector3::Zero();
  for (const Vertex& vertex : estimate) {
    if (const Pose* pose = find_pose(reference, vertex.key)) {
      matches.push_back({vertex.pose, *pose});
      estimate_sum += vertex.pose.translation;
      reference_sum += pose->translation;
    }
  }
  for (Match& match : matches) {
    match.estimate.translation -= estimate_sum / static_cast<double>(matches.size());
    match.reference.translation -= reference_sum / static_cast<double>(matches.size());
  }
  return matches;
}

}  // namespace

TrajectoryError trajectory_error(const Trajectory& estimate, const Trajectory& reference,
                                 int dimension) {
  const std::vector<Match> matches = centred_matches(estimate, reference);
  if (matches.empty()) throw InputError("the estimate and the reference have no pose id in common");

  // Both alignments are Procrustes problems: the best turn is the one nearest to a correlation.
  Matrix3 positions = Matrix3::Zero();
  Matrix3 rotations = Matrix3::Zero();
  for (const auto& [ours, theirs] : matches) {
    positions += theirs.translation * ours.translation.transpose();
    rotations += theirs.rotation * ours.rotation.transpose();
  }
  const Matrix3 position_turn = nearest_rotation(positions, dimension);
  const Matrix3 rotation_turn = nearest_rotation(rotations, dimension);

  double squared_distances = 0;
  double squared_angles = 0;
  for (const auto& [ours, theirs] : matches) {
    squared_distances += (theirs.translation - position_turn * ours.translation).squaredNorm();
    const double angle =
        rotation_angle(theirs.rotation.transpose() * rotation_turn * ours.rotation);
    squared_angles += angle * angle;
  }
  const auto count = static_cast<double>(matches.size());
  return {matches.size(), std::sqrt(squared_distances / count), std::sqrt(squared_angles / count)};
}

}  // namespace covey
