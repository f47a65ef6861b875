#pragma once

// Each measurement's term of the cost that a CostModel defines. The agents and the report both take
// it from here.

#include <functional>
#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/full_noise.h"
#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Returns the measurement with the weights that `model` gives it. With `rotations_only` it has no
/// translation, and a prior has no weight.
Measurement with_model_weights(Measurement measurement, const CostModel& model);

/// Returns the part of a graph that rotation averaging uses: no priors, no landmark measurements,
/// and at most one fixed pose in each connected component. Each key for which `stays` is true gets
/// a vertex, even if it has no measurement left.
PoseGraph relative_rotations(const PoseGraph& graph, const std::function<bool(Key)>& stays);

/// Returns each measurement's ceiling: the max that it can cost under truncated least squares. That
/// is infinite if the model is not robust, and for trusted measurements: priors and odometry.
/// Odometry is the first measurement between two poses that follow one another among their owner's
/// keys or, if the owners differ, whose keys differ by 1.
std::vector<double> ceilings(const PoseGraph& graph, const CostModel& model,
                             const Ownership& ownership = {});

/// Returns a measurement's error at the poses `from` and `to`, in the coordinates of its
/// information matrix, and the error's Jacobian.
ChartedError full_error(const Measurement& measurement, const Pose& from, const Pose& to,
                        int dimension, Convention convention);

/// Returns a measurement's cost under `model`, before truncation. For a prior, `from` must be the
/// identity.
double residual(const Measurement& given, const Pose& from, const Pose& to, int dimension,
                const CostModel& model);

/// One measurement's term of the cost: its `residual`, truncated at its `ceiling`.
struct Term {
  double residual = 0;
  double ceiling = 0;

  bool is_kept() const { return residual <= ceiling; }
  double cost() const { return residual > ceiling ? ceiling : residual; }
};

/// Returns each measurement's term, in order. Throws InputError if `estimate` lacks a measured
/// pose.
std::vector<Term> cost_terms(const PoseGraph& graph, const Trajectory& estimate,
                             const CostModel& model, const Ownership& ownership = {});

double cost(const PoseGraph& graph, const Trajectory& estimate, const CostModel& model);

}  // namespace covey
