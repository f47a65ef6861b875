#pragma once

#include <cstdint>
#include <random>

#include "common/geometry/pose.h"

namespace covey {

/// Seeded random numbers. The standard fixes what mt19937_64 yields but not what its distributions
/// make of it, so these are derived here, and a seed means the same under every compiler.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// From `low` up to, but not including, `high`.
  double uniform(double low = 0, double high = 1);

  /// One of 0, ..., count - 1. The count must be positive.
  std::uint64_t below(std::uint64_t count);

  bool chance(double probability) { return uniform() < probability; }

  /// Mean 0, variance 1.
  double normal();

  /// The first `dimension` entries are normal(); the rest are 0.
  Vector3 normal_vector(int dimension);

  /// Uniform over all rotations; over the turns about z if `dimension` is 2.
  Matrix3 rotation(int dimension);

  /// A uniform rotation, and a translation of `spread` times normal_vector().
  Pose pose(int dimension, double spread = 1);

 private:
  std::mt19937_64 engine_;
};

}  // namespace covey
