#pragma once

// From a grid to the commands that it stands for.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/grid.h"

namespace covey::sweep {

/// Counted before the settings that a method does not use are left out.
inline constexpr std::size_t kMaxCombinations = 100'000;

struct Run {
  /// The names of its choices.
  std::string input;
  std::string method;
  std::string network;
  /// The value of --method, or kBundleMethod.
  std::string solver;
  std::optional<int> agents;
  std::string seed;
  /// The other settings that it is given.
  Values values;

  /// The method, and the network, with the values of the axes that vary them: "newton, epsilon 0".
  std::string variant;
  std::string conditions;
  /// What it minimises, such as "poses, robust". Only runs that agree in it have comparable costs.
  std::string objective;

  /// From the command's name on, without --out.
  std::vector<std::string> arguments;
  std::vector<Source> sources;
  /// A digest of all its settings, the defaults included, and of what its sources hold.
  std::string id;

  /// For people: "garage.g2o, 5 robots, radio: newton, seed 1".
  std::string title() const;
};

/// The whole grid for the first seed, then for the next, so that an unfinished sweep already
/// compares everything. Runs whose names alone differ have the same id. Throws InputError, with the
/// line, if settings contradict each other, or an input or a method would never be run.
std::vector<Run> list_runs(const Grid& grid);

}  // namespace covey::sweep
