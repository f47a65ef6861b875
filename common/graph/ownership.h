#pragma once

#include <optional>
#include <vector>

#include "common/base/member_id.h"
#include "common/geometry/fwd.h"

namespace covey {

/// The keys from `first` to `last`, both included, belong to one robot.
struct KeyRange {
  Key first = 0;
  Key last = 0;
  MemberId owner = 0;
};

/// A map from pose keys to the robots that own them, stored as ranges of keys.
class Ownership {
 public:
  Ownership() = default;

  /// Throws InputError if a range is reversed or two overlap.
  explicit Ownership(std::vector<KeyRange> ranges);

  std::optional<MemberId> owner(Key key) const;

  /// Returns the ranges, in order of key.
  const std::vector<KeyRange>& ranges() const { return ranges_; }

 private:
  std::vector<KeyRange> ranges_;
};

}  // namespace covey
