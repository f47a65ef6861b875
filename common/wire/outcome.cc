#include "common/wire/outcome.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/base/printable.h"
#include "common/wire/message.h"

namespace covey::wire {
namespace {

using StatusPair = std::pair<Status, v1::Farewell::Status>;
constexpr std::array<StatusPair, 5> kStatuses{{
    {Status::kFailed, v1::Farewell::FAILED},
    {Status::kCertified, v1::Farewell::CERTIFIED},
    {Status::kVerified, v1::Farewell::VERIFIED},
    {Status::kConverged, v1::Farewell::CONVERGED},
    {Status::kStopped, v1::Farewell::STOPPED},
}};

}  // namespace

v1::Farewell write_outcome(const Outcome& outcome) {
  v1::Farewell farewell;
  for (const auto& [status, code] : kStatuses) {
    if (status == outcome.status) farewell.set_status(code);
  }
  farewell.set_reason(outcome.reason);
  if (outcome.lower_bound) farewell.set_lower_bound(*outcome.lower_bound);
  if (outcome.certified_cost) farewell.set_certified_cost(*outcome.certified_cost);
  return farewell;
}

Outcome read_outcome(const v1::Farewell& farewell) {
  const auto* known = std::ranges::find(kStatuses, farewell.status(), &StatusPair::second);
  require(known != kStatuses.end(), "a status is unknown");
  require(std::isfinite(farewell.lower_bound()) && std::isfinite(farewell.certified_cost()),
          "a bound is not finite");
  Outcome outcome{known->first, printable(farewell.reason())};
  if (outcome.status == Status::kFailed) outcome.fault = Fault::kPeerFailed;
  if (farewell.has_lower_bound()) outcome.lower_bound = farewell.lower_bound();
  if (farewell.has_certified_cost()) outcome.certified_cost = farewell.certified_cost();
  return outcome;
}

}  // namespace covey::wire
