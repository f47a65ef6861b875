#pragma once

// A sketch as map.js reads it: thinned to a size that a browser turns smoothly, in few digits.
//
//   kind, start, dimension, up   as in Sketch
//   total                        how many `marks`, `kept` and `rejected` there were before thinning
//   poses                        how many marks each robot has; the rest are landmarks
//   before, after                `unit`, and `steps`: in whole units, from each mark to the next
//   follows                      a 0 or 1 for each mark, in one string
//   kept, rejected               the edges' ends, in one flat list

#include <cstddef>
#include <string>

#include "common/report/page/sketch.h"

namespace covey {

/// The max size of a drawing. Poses and landmarks are each thinned evenly to `marks`, and kept and
/// rejected edges each to `edges`. The ends of the remaining edges, and of long stretches of
/// odometry, are always drawn.
struct SketchLimits {
  std::size_t marks = 16'000;
  std::size_t edges = 6'000;
};

std::string format_json(const Sketch& sketch, const SketchLimits& limits = {});

}  // namespace covey
