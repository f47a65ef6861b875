#include "common/report/outcome.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace covey {
namespace {

constexpr std::array<std::string_view, 6> kStatusNames = {"certified", "verified", "converged",
                                                          "partial",   "stopped",  "failed"};

}  // namespace

std::string_view status_name(Status status) {
  return kStatusNames.at(static_cast<std::size_t>(status));
}

std::optional<Status> parse_status(std::string_view name) {
  const auto* found = std::ranges::find(kStatusNames, name);
  if (found == kStatusNames.end()) return std::nullopt;
  return static_cast<Status>(found - kStatusNames.begin());
}

bool certifies(const Outcome& outcome, double cost) {
  return outcome.certified_cost && std::isfinite(cost) && cost <= *outcome.certified_cost;
}

double relative_gap(double cost, double lower_bound) {
  return cost > std::max(lower_bound, 0.0) ? (cost - std::max(lower_bound, 0.0)) / cost : 0;
}

}  // namespace covey
