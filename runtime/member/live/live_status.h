#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/report/outcome.h"

namespace covey {

/// The state of a live team after an update, as one robot knows it.
struct LiveStatus {
  Status status() const {
    return missing.empty() ? outcome.status : std::max(outcome.status, Status::kPartial);
  }

  /// The number of the update.
  std::uint32_t update = 0;
  /// How the update ended for the members that took part in it.
  Outcome outcome;
  /// The whole team's cost, as of one step before the update's end.
  std::optional<double> cost;
  /// The hops from the measurement that caused the update to the new estimate.
  std::uint32_t hops = 0;
  /// The names of the members that took no part in the update.
  std::vector<std::string> missing;
};

}  // namespace covey
