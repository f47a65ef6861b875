#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "covey/status.h"

namespace covey {

/// Where the cause of a failure lies, as one member sees it.
enum class Fault : std::uint8_t { kNone, kOwn, kBadMessage, kPeerFailed };

/// Power iteration's estimate of the least eigenvalue of the certificate matrix S.
struct Eigenvalue {
  double value = 0;
  /// |S v - value v| for the unit vector v found. Some eigenvalue is within this of `value`.
  double residual = 0;
};

/// How a method ended. Every agent of a team that finishes together holds the same one.
struct Outcome {
  Status status = Status::kFailed;
  /// One sentence for the user on why the method ended.
  std::string reason;
  /// A proved lower bound on the cost of any solution, if there is one.
  std::optional<double> lower_bound;
  /// The highest cost that the bound certifies: a solution that costs no more is within the gap.
  std::optional<double> certified_cost;
  std::optional<Eigenvalue> eigenvalue;
  /// The highest rank of the relaxation that was solved, if the method finished.
  std::optional<int> rank;
  Fault fault = Fault::kNone;
};

/// Returns the status as reports spell it, such as "certified".
std::string_view status_name(Status status);
std::optional<Status> parse_status(std::string_view name);

/// Returns whether the outcome's proof covers a solution of this cost. False for a NaN.
bool certifies(const Outcome& outcome, double cost);

/// Returns how far `cost` may be above the optimum, as a fraction of `cost`.
double relative_gap(double cost, double lower_bound);

}  // namespace covey
