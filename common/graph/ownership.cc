#include "common/graph/ownership.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/base/errors.h"

namespace covey {

Ownership::Ownership(std::vector<KeyRange> ranges) : ranges_(std::move(ranges)) {
  std::ranges::sort(ranges_, {}, &KeyRange::first);
  for (std::size_t i = 0; i < ranges_.size(); ++i) {
    const KeyRange& range = ranges_[i];
    if (range.first > range.last) {
      throw InputError(fmt::format("the poses {}-{} run backwards", range.first, range.last));
    }
    if (i > 0 && range.first <= ranges_[i - 1].last) {
      throw InputError(fmt::format("pose {} is given to a robot twice", range.first));
    }
  }
}

std::optional<MemberId> Ownership::owner(Key key) const {
  const auto range = std::ranges::lower_bound(ranges_, key, {}, &KeyRange::last);
  if (range == ranges_.end() || key < range->first) return std::nullopt;
  return range->owner;
}

}  // namespace covey
