#include "common/graph/random.h"

#include <cmath>
#include <limits>
#include <numbers>

#include "common/geometry/rotation.h"

namespace covey {

double Random::uniform(double low, double high) {
  constexpr int kSpareBits = 64 - std::numeric_limits<double>::digits;
  return low + (high - low) * (static_cast<double>(engine_() >> kSpareBits) * 0x1p-53);
}

// The remainder's bias is below count / 2^64.
std::uint64_t Random::below(std::uint64_t count) { return engine_() % count; }

// Box and Muller's transform. Each draw is its own statement, as operands have no fixed order.
double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(uniform(0, 2 * std::numbers::pi));
}

Vector3 Random::normal_vector(int dimension) {
  Vector3 vector = Vector3::Zero();
  for (int i = 0; i < dimension; ++i) vector[i] = normal();
  return vector;
}

Matrix3 Random::rotation(int dimension) {
  if (dimension == 2) return planar_pose(0, 0, uniform(0, 2 * std::numbers::pi)).rotation;
  return from_quaternion({normal(), normal(), normal(), normal()});
}

Pose Random::pose(int dimension, double spread) {
  return {rotation(dimension), spread * normal_vector(dimension)};
}

}  // namespace covey
