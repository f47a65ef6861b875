#pragma once

// Which cost a run minimises. cost_terms.h evaluates it.

#include <cstdint>
#include <optional>

namespace covey {

enum class Distance : std::uint8_t {
  kChordal,   ///< |R - R'|_F^2, which is 4 - 4 cos(angle).
  kGeodesic,  ///< 2 angle^2, which agrees with that at small angles.
};

enum class Noise : std::uint8_t {
  kIsotropic,  ///< The two weights of Measurement.
  kFull,       ///< The whole information matrix; see full_noise.h.
};

/// Whose error the whole information matrix weighs, under Noise::kFull; see full_noise.h.
enum class Convention : std::uint8_t { kGtsam, kG2o };

/// The defaults give the cost that Measurement defines.
struct CostModel {
  bool rotations_only = false;
  /// These two are for rotations alone.
  bool unit_weights = false;
  Distance distance = Distance::kChordal;

  Noise noise = Noise::kIsotropic;
  Convention convention = Convention::kGtsam;

  /// Truncated least squares: no loop closure costs more than its ceiling.
  bool robust = false;
  /// The ceiling is this quantile of the chi-square distribution.
  double inlier_probability = 0.99;
  /// For rotations alone it may be the cost of this error instead, in degrees. It is 5 for those of
  /// which no noise is known.
  std::optional<double> inlier_angle;
};

}  // namespace covey
