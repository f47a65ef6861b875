#include "common/linalg/block_pattern.h"

#include <algorithm>
#include <numeric>

namespace covey {

int BlockPattern::find(int row, int j) const {
  const std::span<const int> stored = column(j);
  const auto found = std::ranges::lower_bound(stored, row);
  return found != stored.end() && *found == row ? static_cast<int>(found - stored.begin()) : -1;
}

void BlockPattern::add_column(std::vector<int>& unsorted_rows) {
  if (!std::ranges::is_sorted(unsorted_rows)) std::ranges::sort(unsorted_rows);
  std::ranges::unique_copy(unsorted_rows, std::back_inserter(rows));
  starts.push_back(blocks());
}

BlockPattern pattern_of_graph(int size, std::span<const std::pair<int, int>> links) {
  std::vector<int> ends(size + 1, 0);
  for (const auto& [a, b] : links) ++ends[std::min(a, b) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<int> below(links.size());
  for (const auto& [a, b] : links) below[ends[std::min(a, b)]++] = std::max(a, b);

  BlockPattern pattern;
  std::vector<int> rows;
  for (int j = 0; j < size; ++j) {
    rows.assign(1, j);
    rows.insert(rows.end(), below.begin() + (j == 0 ? 0 : ends[j - 1]), below.begin() + ends[j]);
    pattern.add_column(rows);
  }
  return pattern;
}

}  // namespace covey
