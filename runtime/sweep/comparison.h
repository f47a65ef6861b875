#pragma once

// Compares the methods of a sweep wherever they had the same task, to recommend which to run.

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// A method is recommended only if its cost is within this fraction of the lowest.
inline constexpr double kGoodEnough = 0.01;

/// The minimum, median and maximum of one figure over the seeds.
struct Spread {
  double minimum = 0;
  double median = 0;
  double maximum = 0;
};

/// The results of one method, with one choice of its settings, on one task.
struct Entry {
  std::string name;
  /// The indices of this entry's runs in the sweep's rows, one for each seed.
  std::vector<std::size_t> rows;
  /// The spread of each of the runs' figures, by name. There is also "excess": how far the cost is
  /// above the lowest that any entry reached with the same seed on any network, as a fraction of
  /// that.
  std::map<std::string, Spread> figures;
  /// Whether every run that was made converged, with a cost within kGoodEnough of the lowest.
  bool is_good = false;
  /// Whether `is_good` holds and every run was also certified.
  bool is_proved = false;
};

/// One input, objective, team size and network, on which methods can be compared.
struct Task {
  std::string input;
  std::string objective;
  /// The team's size, or nullopt if that was left to the input and no run has a report.
  std::optional<int> agents;
  std::string network;
  /// The methods tried: those with `is_good` first, and then in order of median seconds.
  std::vector<Entry> entries;
  /// Indices in `entries` of the best with `is_good`: the one with the least median time, the one
  /// with the fewest median bytes, and the fastest that was certified.
  std::optional<std::size_t> fastest;
  std::optional<std::size_t> leanest;
  std::optional<std::size_t> fastest_proved;
};

/// Groups the rows into tasks, in order of first appearance, and compares the methods in each.
std::vector<Task> compare(const std::vector<Row>& rows);

}  // namespace covey::sweep
