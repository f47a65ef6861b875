#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// The shape of a synthetic mission.
enum class MissionKind : std::uint8_t {
  /// Robots side by side in a lattice, each on a lawn-mower path; neighbouring poses may close a
  /// loop (Tian, PhD thesis, 2023, section 4.7).
  kGrid,
  /// One walk through city blocks, on several levels in 3D; a revisit may close a loop.
  kCity,
  /// One ring, closed by a single loop closure.
  kCycle,
};

/// Parses "grid", "city" or "cycle". Throws InputError on anything else.
MissionKind parse_mission_kind(std::string_view name);

/// The size, shape and noise of a synthetic multi-robot pose graph.
struct MissionOptions {
  MissionKind kind = MissionKind::kGrid;
  int dimension = 3;
  /// The number of robots. Keys count from 0, robot by robot, so cut_into_runs() recovers the
  /// robots. In a city or a cycle each robot takes over where the one before it stopped.
  int robots = 9;
  int poses_per_robot = 125;
  /// The probability that a pair of poses which could close a loop does so.
  double loop_probability = 0.3;
  /// The root mean square angle of a measurement's rotation error.
  double rotation_noise_degrees = 3;
  /// The standard deviation of each coordinate of a measurement's translation error, in metres.
  double translation_noise = 0.05;
  /// The fraction of all loop closures that are outliers, between random poses. Adding them does
  /// not change the true measurements.
  double outlier_fraction = 0;
  std::uint64_t seed = 1;
};

/// A synthetic pose graph and its ground truth.
struct Mission {
  /// The noisy graph, which its inliers connect. Its vertices are dead-reckoned from pose 0. Each
  /// information matrix is the inverse covariance of the noise, with 1 standing in for no noise.
  PoseGraph graph;
  Trajectory ground_truth;
  /// For each measurement, whether it is a false loop closure.
  std::vector<bool> is_outlier;
};

/// Generates a mission, in time and memory linear in the poses. Throws InputError for a bad option.
Mission generate_mission(const MissionOptions& options);

/// Returns the graph with each measurement `factor` times as far from `truth`, in translation and
/// in angle, and its weights unchanged (Nasiri, Hosseini and Moradi, section VIII-B). Throws
/// InputError if the factor is negative or huge, or `truth` lacks a measured pose.
Mission scale_noise(PoseGraph graph, Trajectory truth, double factor);

}  // namespace covey
