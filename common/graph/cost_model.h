#pragma once

// Which cost a run minimises. cost_terms.h evaluates it.

#include <cstdint>
#include <optional>

namespace covey {

/// How the cost measures the squared distance between two rotations.
enum class Distance : std::uint8_t {
  kChordal,   ///< |R - R'|_F^2, which is 4 - 4 cos(angle).
  kGeodesic,  ///< 2 angle^2, which agrees with the chordal distance at small angles.
};

/// How the cost weighs a measurement's error.
enum class Noise : std::uint8_t {
  kIsotropic,  ///< By the two scalar weights of Measurement, kappa and tau.
  kFull,       ///< By the whole information matrix; see full_noise.h.
};

/// Whether Noise::kFull defines a measurement's error as GTSAM or as g2o does; see full_noise.h.
enum class Convention : std::uint8_t { kGtsam, kG2o };

/// The cost function that a run minimises. The defaults give the cost that Measurement defines.
struct CostModel {
  bool rotations_only = false;
  /// Whether every rotation has the weight 1. Only for `rotations_only`.
  bool unit_weights = false;
  /// The distance between rotations. It can be geodesic only with `rotations_only`.
  Distance distance = Distance::kChordal;

  Noise noise = Noise::kIsotropic;
  Convention convention = Convention::kGtsam;

  /// Whether to use truncated least squares, in which no loop closure costs more than its ceiling.
  bool robust = false;
  /// The quantile of the chi-square distribution that sets a loop closure's ceiling.
  double inlier_probability = 0.99;
  /// With `rotations_only`, sets the ceiling to the cost of this error, in degrees, in place of the
  /// quantile. If unset, 5 degrees is used for rotations whose noise is unknown.
  std::optional<double> inlier_angle;
};

}  // namespace covey
