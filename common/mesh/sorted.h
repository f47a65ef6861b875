#pragma once

#include <algorithm>
#include <vector>

namespace covey {

/// Returns the index of the entry of `values` nearest to `value`. They must be sorted and not
/// empty.
inline int nearest_value(const std::vector<double>& values, double value) {
  const auto above = std::lower_bound(values.begin(), values.end() - 1, value);
  const bool is_below = above != values.begin() && value - above[-1] < *above - value;
  return static_cast<int>(above - values.begin()) - (is_below ? 1 : 0);
}

/// Returns the value that `fraction` of `values` lie below, or 0 if there are none. `fraction` must
/// be less than 1.
inline double quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return 0;
  const auto place = values.begin() + static_cast<int>(fraction * values.size());
  std::ranges::nth_element(values, place);
  return *place;
}

}  // namespace covey
