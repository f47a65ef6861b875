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
