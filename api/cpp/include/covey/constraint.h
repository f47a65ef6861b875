#pragma once

// The library's inputs: measurements and settings.

#include <Eigen/Core>
#include <cstdint>
#include <map>
#include <string>

#include "covey/pose.h"

/// Marks a symbol that libcovey.so exports.
#define COVEY_API __attribute__((visibility("default")))

namespace covey {

/// A measurement's inverse covariance, translation first as in a g2o file: 3 by 3 in 2D, and 6 by 6
/// in 3D. The memory layout does not depend on the instruction set that a program is built for.
using InformationMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, 6, 6>;

/// Returns the diagonal information matrix for these standard deviations along and about each axis.
/// `dimension` is 2 or 3.
COVEY_API InformationMatrix information_from_sigmas(int dimension, double metres, double radians);

/// A relative pose measurement: `relative` is pose `to` in the frame of pose `from`.
struct Constraint {
  Key from = 0;
  Key to = 0;
  Pose relative;
  InformationMatrix information;
};

/// Returns the key of a robot's pose, which equals GTSAM's Symbol('a' + robot, index).
constexpr Key pose_key(unsigned robot, std::uint64_t index) {
  constexpr int kIndexBits = 56;
  return (Key{'a'} + robot) << kIndexBits | index;
}

/// Settings with the names and values of team.toml, such as {{"robust", "on"}, {"coarsen", "2m"}}.
using SettingsByName = std::map<std::string, std::string>;

}  // namespace covey
