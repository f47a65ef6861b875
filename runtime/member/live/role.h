#pragma once

#include <cstdint>

namespace covey {

/// Whether the front end has labelled a measurement as odometry or as a loop closure.
enum class MeasurementRole : std::uint8_t {
  kOdometry,
  kLoopClosure,
  /// No label. The measurement counts as odometry if its ids differ by 1, or if it leads on from
  /// the newest pose.
  kUnlabelled,
};

}  // namespace covey
