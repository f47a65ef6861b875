#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/report/outcome.h"

namespace covey {

/// What a live robot can tell after an epoch.
struct LiveStatus {
  Status status() const {
    return missing.empty() ? outcome.status : std::max(outcome.status, Status::kPartial);
  }

  std::uint32_t update = 0;
  /// Among those who took part.
  Outcome outcome;
  /// The team's, one step before the end.
  std::optional<double> cost;
  std::uint32_t hops = 0;
  /// The members that took no part.
  std::vector<std::string> missing;
};

}  // namespace covey
