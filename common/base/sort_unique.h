#pragma once

#include <algorithm>

namespace covey {

/// Puts a vector in order, with each value once.
void sort_unique(auto& values) {
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
}

}  // namespace covey
