#pragma once

// What a sweep's file asks for. docs/sweep.md has the format.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/source.h"

namespace covey::sweep {

/// Settings by name, each as it would be typed after its flag.
using Values = std::map<std::string, std::string>;

/// Stands among the methods for `covey bundle`.
inline constexpr const char* kBundleMethod = "bundle";

/// One of the inputs, methods or networks.
struct Choice {
  std::string name;
  std::size_t line = 1;
  /// They override those of the axes.
  Values values;
  /// An input's graphs or scene, or a network's profile. A generated input has none.
  std::vector<Source> sources;
  std::optional<Source> reference;
};

/// A setting and the values to try. A constant has one.
struct Axis {
  std::string setting;
  std::size_t line = 1;
  std::vector<std::string> values;
};

/// Only `methods` and `axes` may be empty.
struct Grid {
  std::string file;
  std::vector<Choice> inputs;
  /// If empty, each input gets the usual method for its kind.
  std::vector<Choice> methods;
  std::vector<Choice> networks;
  /// Nothing stands for the input's own number.
  std::vector<std::optional<int>> agents;
  std::vector<std::string> seeds;
  std::vector<Axis> axes;
};

}  // namespace covey::sweep
