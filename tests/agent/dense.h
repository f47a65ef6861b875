#pragma once

// Independent answers, by dense algebra from the cost's definition. Keys must count from 0.

#include "common/graph/pose_graph.h"

namespace covey {

/// Returns the smallest eigenvalue of the certificate's matrix Q - Lambda at the estimate.
double least_eigenvalue(const PoseGraph& graph, const Trajectory& estimate);

/// Returns the smallest eigenvalue of Q - Lambda with the translations eliminated. They must be
/// optimal for the rotations.
double least_reduced_eigenvalue(const PoseGraph& graph, const Trajectory& estimate);

}  // namespace covey
