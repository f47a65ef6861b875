#pragma once

// Which method to run: the rows of a sweep, set side by side wherever they had the same task.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// A method is recommended only if its cost is within this fraction of the lowest.
inline constexpr double kGoodEnough = 0.01;

/// Over the seeds.
struct Spread {
  double least = 0;
  double median = 0;
  double maximum = 0;
};

/// One variant of a method, on one task.
struct Entry {
  std::string name;
  /// Indices of its rows, one for each seed.
  std::vector<std::size_t> rows;
  /// Those of the rows' figures, and "excess": how far the cost is above the lowest that any entry
  /// reached with the same seed on any network, as a fraction of that.
  std::map<std::string, Spread> figures;
  /// Whether every run that was made finished, with a cost that is good enough.
  bool is_good = false;
  /// Whether, besides, each was certified.
  bool is_proved = false;
};

/// One input, objective, team size and network.
struct Task {
  std::string input;
  std::string objective;
  /// Unknown if it was left to the input, and no run has a report.
  std::optional<int> agents;
  std::string network;
  /// The good ones first, and then by their median seconds.
  std::vector<Entry> entries;
  /// Indices of good entries: by median seconds, by median bytes, and by seconds among the proved.
  std::optional<std::size_t> fastest;
  std::optional<std::size_t> leanest;
  std::optional<std::size_t> fastest_proved;
};

/// In the order of the rows.
std::vector<Task> compare(const std::vector<Row>& rows);

}  // namespace covey::sweep
