#pragma once

#include <cstdint>

namespace covey {

/// What a front end says that a measurement is.
enum class Role : std::uint8_t {
  kOdometry,
  kLoopClosure,
  /// It is odometry if its ids differ by 1, or if it leads on from the newest pose.
  kUnsaid,
};

}  // namespace covey
