#pragma once

#include <algorithm>
#include <vector>

namespace covey {

/// The index of the nearest of `values`, which are in order and not empty.
inline int nearest_value(const std::vector<double>& values, double value) {
  const auto above = std::lower_bound(values.begin(), values.end() - 1, value);
  const bool is_below = above != values.begin() && value - above[-1] < *above - value;
  return static_cast<int>(above - values.begin()) - (is_below ? 1 : 0);
}

/// The value that this fraction of them, less than 1, lie below; 0 if there are none.
inline double quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return 0;
  const auto place = values.begin() + static_cast<int>(fraction * values.size());
  std::ranges::nth_element(values, place);
  return *place;
}

}  // namespace covey
