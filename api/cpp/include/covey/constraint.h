#pragma once

// What the library is given: measurements, and settings.

#include <Eigen/Core>
#include <cstdint>
#include <map>
#include <string>

#include "covey/pose.h"

/// Marks what libcovey.so offers.
#define COVEY_API __attribute__((visibility("default")))

namespace covey {

/// As in a g2o file, translation first: 3 by 3 for a planar measurement, and 6 by 6 for a spatial
/// one. Its layout does not depend on the instruction set that a program is built for.
using InformationMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, 6, 6>;

/// From the standard deviations along and about each axis. `dimension` is 2 or 3.
COVEY_API InformationMatrix information_from_sigmas(int dimension, double metres, double radians);

/// Where pose `to` was seen from pose `from`.
struct Constraint {
  Key from = 0;
  Key to = 0;
  Pose relative;
  InformationMatrix information;
};

/// The key of a robot's pose, as GTSAM's Symbol('a' + robot, index) has it.
constexpr Key pose_key(unsigned robot, std::uint64_t index) {
  constexpr int kIndexBits = 56;
  return (Key{'a'} + robot) << kIndexBits | index;
}

/// By the names and in the spelling of team.toml, such as {{"robust", "on"}, {"coarsen", "2m"}}.
using SettingsByName = std::map<std::string, std::string>;

}  // namespace covey
