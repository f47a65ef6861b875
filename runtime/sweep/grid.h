#pragma once

// The grid of experiments that a sweep's file asks for. docs/sweep.md has the format.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/source.h"

namespace covey::sweep {

/// Settings by name, each as it would be typed after its flag.
using Values = std::map<std::string, std::string>;

/// One entry in a grid's list of inputs, methods or networks.
struct Choice {
  std::string name;
  std::size_t line = 1;
  /// The settings that this entry fixes. They override the values of the grid's axes.
  Values values;
  /// The files of an input, or a network's profile file. Empty for a generated input.
  std::vector<Source> sources;
  std::optional<Source> reference;
};

/// A setting and the values to try for it. A setting that does not vary has one value.
struct Axis {
  std::string setting;
  std::size_t line = 1;
  std::vector<std::string> values;
};

/// A sweep's lists of choices; each combination of them is a run. Only `methods` and `axes` may be
/// empty.
struct Grid {
  std::string file;
  std::vector<Choice> inputs;
  /// The methods to try. If empty, each input gets the default method for its kind of problem.
  std::vector<Choice> methods;
  std::vector<Choice> networks;
  /// The team sizes to try. nullopt stands for the input's default size.
  std::vector<std::optional<int>> agents;
  std::vector<std::string> seeds;
  std::vector<Axis> axes;
};

}  // namespace covey::sweep
