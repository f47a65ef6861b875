#pragma once

// A pose maps body coordinates to world coordinates: world = rotation * body + translation.
// Transforms are named by both frames, so world_from_robot * robot_from_pose reads correctly. A
// planar pose is a spatial one that turns about z and has z = 0.

#include <Eigen/Core>
#include <cmath>
#include <cstdint>
#include <vector>

namespace covey {

/// A rigid transform from body coordinates to world coordinates.
struct Pose {
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  Eigen::Vector3d translation = Eigen::Vector3d::Zero();
};

inline Pose operator*(const Pose& a_from_b, const Pose& b_from_c) {
  return {a_from_b.rotation * b_from_c.rotation,
          a_from_b.rotation * b_from_c.translation + a_from_b.translation};
}

/// Returns inverse(world_from_a) * world_from_b, without losing digits far from the origin.
inline Pose between(const Pose& world_from_a, const Pose& world_from_b) {
  return {
      world_from_a.rotation.transpose() * world_from_b.rotation,
      world_from_a.rotation.transpose() * (world_from_b.translation - world_from_a.translation)};
}

inline Pose inverse(const Pose& a_from_b) { return between(a_from_b, Pose{}); }

/// Returns the pose at (x, y, 0) that is turned about z by `heading`, in radians.
inline Pose planar_pose(double x, double y, double heading) {
  const double cosine = std::cos(heading);
  const double sine = std::sin(heading);
  Pose pose;
  pose.rotation << cosine, -sine, 0, sine, cosine, 0, 0, 0, 1;
  pose.translation << x, y, 0;
  return pose;
}

/// The id of a pose or a point, as written in the user's file.
using Key = std::uint64_t;

struct Vertex {
  Key key = 0;
  Pose pose;
};

/// Poses in order of key, each key once.
using Trajectory = std::vector<Vertex>;

}  // namespace covey
