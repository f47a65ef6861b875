#pragma once

// A robot that maps a strip of floor as it goes, and drifts: the mesh and the trajectory that it
// believes, and the true ones.

#include <cmath>
#include <functional>
#include <vector>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"
#include "common/mesh/keyframes.h"
#include "common/mesh/mesh.h"

namespace covey {

struct Survey {
  /// Rows of vertices for each keyframe, and vertices in a row.
  static constexpr int kRows = 2;
  static constexpr int kColumns = 9;

  Trajectory before;
  Trajectory after;
  Mesh mesh;
  Mesh truth;
  std::vector<int> seen_from;

  /// Adds `count` keyframes, and a strip that is not joined to any other. Both functions take a
  /// keyframe's place in the leg, which need not be whole.
  void add_leg(int count, const std::function<Pose(double)>& world_from_body,
               const std::function<Pose(double)>& drifted_from_world) {
    for (int row = 0; row < count * kRows; ++row) {
      const double place = 1.0 * row / kRows;
      const Pose pose = world_from_body(place);
      const Pose drifted = drifted_from_world(place) * pose;
      if (row % kRows == 0) {
        before.push_back({before.size(), drifted});
        after.push_back({after.size(), pose});
      }
      for (int column = 0; column < kColumns; ++column) {
        const int v = static_cast<int>(mesh.positions.size());
        if (column > 0) mesh.sides.emplace_back(v, v - 1);
        if (row > 0) mesh.sides.emplace_back(v, v - kColumns);
        if (row > 0 && column > 0) mesh.sides.emplace_back(v, v - kColumns - 1);
        const Vector3 seen(0, 0.3 * column - 1.2, -1);
        add_vertex(mesh, drifted, seen);
        add_vertex(truth, pose, seen);
        seen_from.push_back(static_cast<int>(before.size()) - 1);
      }
    }
  }

  Keyframes keyframes() const {
    Keyframes all;
    for (std::size_t k = 0; k < before.size(); ++k) {
      const auto number = static_cast<double>(k);
      all.push_back(
          {before[k].pose.translation, after[k].pose * inverse(before[k].pose), number, number});
    }
    return all;
  }

  static void add_vertex(Mesh& to, const Pose& pose, const Vector3& seen) {
    to.positions.emplace_back(pose.rotation * seen + pose.translation);
    to.normals.emplace_back(pose.rotation.col(2));
  }
};

inline double rms_error(const std::vector<Vector3>& a, const std::vector<Vector3>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b.at(i)).squaredNorm();
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// Steps of half a metre round a circle of 100 keyframes, with a steady drift that the seed picks.
inline Survey circle_survey(int keyframes, std::uint64_t seed) {
  Random random(seed);
  Twist rate;
  rate << 0.004 * random.normal_vector(3), 0.0005 * random.normal_vector(3);
  Survey survey;
  survey.add_leg(
      keyframes,
      [](double k) {
        const double angle = k * M_PI / 50;
        return planar_pose(8 * std::sin(angle), 8 - 8 * std::cos(angle), angle);
      },
      [&](double k) { return exp_twist(k * rate); });
  return survey;
}

}  // namespace covey
