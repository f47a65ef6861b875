#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey {

/// From best to worst.
enum class Status : std::uint8_t {
  kCertified,  ///< Proved optimal within the gap.
  kConverged,  ///< The method finished, with no proof.
  kStopped,    ///< A limit or a signal ended it.
  kFailed,
};

/// How a method ended. Every agent of a team that finishes together holds the same one.
struct Outcome {
  Status status = Status::kFailed;
  /// One sentence for the user.
  std::string reason;
  /// No solution costs less than this.
  std::optional<double> lower_bound;
  /// The highest cost that the bound certifies: a solution that costs no more is within the gap.
  std::optional<double> certified_cost;
};

/// As reports spell it.
std::string_view status_name(Status status);
std::optional<Status> parse_status(std::string_view name);

/// Whether the team's proof covers a solution of this cost. Never true of a NaN.
bool certifies(const Outcome& outcome, double cost);

/// How far `cost` may be above the optimum, as a fraction of itself.
double relative_gap(double cost, double lower_bound);

}  // namespace covey
