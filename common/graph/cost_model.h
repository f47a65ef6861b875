#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "common/graph/full_noise.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

// Which cost a run minimises. The agents and the report both take it from here.

namespace covey {

enum class Distance : std::uint8_t {
  kChordal,   ///< |R - R'|_F^2, which is 4 - 4 cos(angle).
  kGeodesic,  ///< 2 angle^2, which agrees with that at small angles.
};

enum class Noise : std::uint8_t {
  kIsotropic,  ///< The two weights of Measurement.
  kFull,       ///< The whole information matrix; see full_noise.h.
};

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

/// The measurement with the model's weights. For rotations alone it has no translation, and a
/// prior has no weight.
Measurement weighed(Measurement measurement, const CostModel& model);

/// What rotation averaging sees of a graph: no priors and no landmarks, and in each connected
/// component one fixed pose at most. Each key that `stays` keeps a vertex, whatever it loses.
PoseGraph relative_rotations(const PoseGraph& graph, const std::function<bool(Key)>& stays);

/// The most that each measurement can cost. That is infinite for those that are trusted: priors,
/// and odometry. Odometry is the first measurement between two poses that follow one another among
/// their owner's keys or, if the owners differ, whose keys differ by 1.
std::vector<double> ceilings(const PoseGraph& graph, const CostModel& model,
                             const Ownership& ownership = {});

/// The error of a measurement that has these ends, in the coordinates of its information matrix.
ChartedError full_error(const Measurement& measurement, const Pose& from, const Pose& to,
                        int dimension, Convention convention);

/// Its term of the cost, before any truncation. For a prior, `from` is the identity.
double residual(const Measurement& given, const Pose& from, const Pose& to, int dimension,
                const CostModel& model);

/// One measurement's part of the cost.
struct Term {
  double residual = 0;
  double ceiling = 0;

  bool is_kept() const { return residual <= ceiling; }
  double cost() const { return residual > ceiling ? ceiling : residual; }
};

/// In the graph's order. Throws InputError if `estimate` lacks a measured pose.
std::vector<Term> cost_terms(const PoseGraph& graph, const Trajectory& estimate,
                             const CostModel& model, const Ownership& ownership = {});

double cost(const PoseGraph& graph, const Trajectory& estimate, const CostModel& model);

}  // namespace covey
