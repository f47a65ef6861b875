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

  /// Returns a uniform number in [low, high).
  double uniform(double low = 0, double high = 1);

  /// Returns a uniform integer in [0, count). `count` must be positive.
  std::uint64_t below(std::uint64_t count);

  bool chance(double probability) { return uniform() < probability; }

  /// Returns a Gaussian number with mean 0 and variance 1.
  double normal();

  /// Returns a vector whose first `dimension` entries are normal(), and the rest 0.
  Vector3 normal_vector(int dimension);

  /// Returns a uniformly random rotation; about z if `dimension` is 2.
  Matrix3 rotation(int dimension);

  /// Returns a pose with a uniform rotation, and a translation of `spread` times normal_vector().
  Pose pose(int dimension, double spread = 1);

 private:
  std::mt19937_64 engine_;
};

}  // namespace covey
