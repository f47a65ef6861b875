#pragma once

// Two robots that share a measurement may each have written it down: rounded differently, and
// perhaps from the other end.

#include <span>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// The lists' measurements in order, less those that are copies of one in an earlier list. Each
/// stands for at most one in every later list, so repeats within a list all count.
///
/// Copies are of one kind and join the same vertices. They agree to 0.003 radians, and to 0.002 in
/// length plus, unless they are priors, what six digits or that angle in a reversed copy can add.
/// Weights are not compared.
std::vector<Measurement> without_copies(std::span<const std::span<const Measurement>> lists);

}  // namespace covey
