#include "agent/relaxation/staircase_result.h"

#include <fmt/format.h>

#include <string>
#include <utility>

namespace covey {
namespace {

constexpr const char* kNotTight =
    "The relaxation is not tight, as with high noise or false loop closures";

Outcome converged(std::string reason) { return {Status::kConverged, std::move(reason)}; }

Outcome by_proof(const StaircaseResult& result, const Certificate& proof) {
  if (!proof.lower_bound)
    return converged("The cost stopped falling, but no bound could be proved.");
  const double bound = *proof.lower_bound;
  if (result.is_certified()) {
    const bool is_relative = result.cost - bound <= result.gap * bound;
    return {Status::kCertified,
            fmt::format("The certificate proves that no solution is better by more than {}.",
                        is_relative ? "the gap" : "rounding error")};
  }
  if (result.cost > result.relaxed_cost * (1 + result.gap / 10)) {
    return converged(fmt::format("{}, so only a lower bound is proved.", kNotTight));
  }
  return converged(
      result.proof_is_loose
          ? "The search found no way down, but only a wider gap could be proved."
          : "The cost stopped falling, but rounding error on this graph exceeds the gap.");
}

Outcome by_power(const StaircaseResult& result, const PowerResult& power) {
  if (power.is_negative()) {
    return converged(
        "Power iteration found a negative eigenvalue, but the staircase could not use it.");
  }
  if (!power.has_converged()) {
    return converged(
        "The cost stopped falling, but power iteration did not settle on an eigenvalue.");
  }
  if (result.cost > result.relaxed_cost * (1 + result.gap)) {
    return converged(
        fmt::format("{}: it reached a cost of {:.7g}; --certify cholesky proves a bound.",
                    kNotTight, result.relaxed_cost));
  }
  return {Status::kVerified,
          fmt::format("Power iteration found no eigenvalue below -{:.2g}.", power.tolerance)};
}

}  // namespace

void StaircaseResult::add(const Certificate& certificate, double asked) {
  if (proof && proof->lower_bound >= certificate.lower_bound) return;
  proof = certificate;
  proof_is_loose = asked > gap;
}

bool StaircaseResult::is_certified() const { return proof && proof->certifies(cost, gap); }

Outcome StaircaseResult::outcome() const {
  Outcome result = converged("The cost stopped falling, and no proof was asked for.");
  if (proof) {
    result = by_proof(*this, *proof);
    result.lower_bound = proof->lower_bound;
    result.certified_cost = proof->highest_certified_cost(gap);
  } else if (power) {
    result = by_power(*this, *power);
    result.eigenvalue = power->eigenvalue;
  }
  result.rank = rank;
  return result;
}

}  // namespace covey
