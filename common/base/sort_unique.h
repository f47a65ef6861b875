#pragma once

#include <algorithm>

namespace covey {

/// Sorts a vector and removes duplicates.
void sort_unique(auto& values) {
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
}

}  // namespace covey
