#pragma once

// Two robots that share a measurement may each have written it down: rounded differently, and
// perhaps from the other end.

#include <span>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// Concatenates `lists`, leaving out each measurement that is a copy of one in an earlier list. An
/// original cancels at most one copy in each later list, so repeats within a list all count.
///
/// Copies are of one kind and join the same vertices. They agree to 0.003 radians, and to 0.002 in
/// translation. Except for priors, that tolerance grows with length, to allow for rounding to six
/// digits or for the angle's error in a reversed copy. Weights are not compared.
std::vector<Measurement> without_copies(std::span<const std::span<const Measurement>> lists);

}  // namespace covey
