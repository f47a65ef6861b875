#pragma once

// Expands a grid into the `covey` commands that it stands for.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/grid.h"

namespace covey::sweep {

/// The limit on a grid's combinations, counted before those that differ only in settings that their
/// method does not use are merged.
inline constexpr std::size_t kMaxCombinations = 100'000;

/// One `covey` command of a sweep.
struct Run {
  /// The names, in the grid, of this run's input, method and network.
  std::string input;
  std::string method;
  std::string network;
  /// The value of --method, or kBundleProblem.
  std::string solver;
  std::optional<int> agents;
  std::string seed;
  /// The settings that the run is given, apart from its method, network and seed.
  Values values;

  /// The method's name, with the values of the axes that vary it, as in "newton, epsilon 0".
  std::string variant;
  /// The network's name, with the values of the axes that change its links.
  std::string conditions;
  /// What the run minimises, such as "poses, robust". Costs are comparable only within one
  /// objective.
  std::string objective;

  /// The command line after `covey`, without --out.
  std::vector<std::string> arguments;
  std::vector<Source> sources;
  /// A digest of all the run's settings, the defaults included, and of the contents of its files.
  std::string id;

  /// Returns a label for the user, such as "garage.g2o, 5 robots, radio: newton, seed 1".
  std::string title() const;
};

/// Returns the whole grid for the first seed, then for the next, so that an unfinished sweep
/// already compares everything. Runs whose names alone differ have the same id. Throws InputError,
/// with the line, if settings contradict each other, or an input or a method would never be run.
std::vector<Run> list_runs(const Grid& grid);

}  // namespace covey::sweep
