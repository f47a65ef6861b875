#include "common/wire/outcome.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/base/printable.h"
#include "common/wire/message.h"

namespace covey::wire {
namespace {

using StatusPair = std::pair<Status, v1::FinalOutcome::Status>;
constexpr std::array<StatusPair, 5> kStatuses{{
    {Status::kFailed, v1::FinalOutcome::FAILED},
    {Status::kCertified, v1::FinalOutcome::CERTIFIED},
    {Status::kVerified, v1::FinalOutcome::VERIFIED},
    {Status::kConverged, v1::FinalOutcome::CONVERGED},
    {Status::kStopped, v1::FinalOutcome::STOPPED},
}};

}  // namespace

v1::FinalOutcome write_outcome(const Outcome& outcome) {
  v1::FinalOutcome final_outcome;
  for (const auto& [status, code] : kStatuses) {
    if (status == outcome.status) final_outcome.set_status(code);
  }
  final_outcome.set_reason(outcome.reason);
  if (outcome.lower_bound) final_outcome.set_lower_bound(*outcome.lower_bound);
  if (outcome.certified_cost) final_outcome.set_certified_cost(*outcome.certified_cost);
  return final_outcome;
}

Outcome read_outcome(const v1::FinalOutcome& final_outcome) {
  const auto* known = std::ranges::find(kStatuses, final_outcome.status(), &StatusPair::second);
  require(known != kStatuses.end(), "a status is unknown");
  require(
      std::isfinite(final_outcome.lower_bound()) && std::isfinite(final_outcome.certified_cost()),
      "a bound is not finite");
  Outcome outcome{known->first, printable(final_outcome.reason())};
  if (outcome.status == Status::kFailed) outcome.fault = Fault::kPeerFailed;
  if (final_outcome.has_lower_bound()) outcome.lower_bound = final_outcome.lower_bound();
  if (final_outcome.has_certified_cost()) outcome.certified_cost = final_outcome.certified_cost();
  return outcome;
}

}  // namespace covey::wire
