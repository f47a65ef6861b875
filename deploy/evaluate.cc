#include "deploy/evaluate.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/cost.h"
#include "common/graph/gauge.h"
#include "deploy/in_process.h"

namespace covey {
namespace {

/// The better bound of two tries. The second starts at the estimate, which may lie in the basin of
/// the optimum when the solver's own start does not.
Outcome best_proof(const PoseGraph& graph, const Trajectory& estimate, double gap) {
  Outcome first = solve_in_process(graph, 1, {.gap = gap}).report.outcome;
  if (first.status == Status::kCertified) return first;
  PoseGraph from_estimate = graph;
  from_estimate.vertices = fix_gauge(graph, estimate);
  Outcome second =
      solve_in_process(from_estimate, 1, {.init = Init::kInput, .gap = gap}).report.outcome;
  const bool better = second.status == Status::kCertified || second.lower_bound > first.lower_bound;
  return better ? std::move(second) : std::move(first);
}

std::string explain(const Judgement& judgement, double gap) {
  if (judgement.certified) {
    return fmt::format("The estimate is proved optimal within a relative gap of {:g}.", gap);
  }
  if (!judgement.lower_bound) {
    return "The estimate is not proved optimal: no lower bound could be proved for this graph.";
  }
  return fmt::format(
      "The estimate is not proved optimal: its cost is {:.3g} above the lower bound.",
      judgement.cost - *judgement.lower_bound);
}

}  // namespace

Judgement evaluate(const PoseGraph& graph, const Trajectory& estimate, double gap) {
  Judgement judgement{.cost = cost(graph, estimate), .settings = {{"gap", gap}}};
  if (!std::isfinite(judgement.cost)) throw InputError("the estimate's cost is not finite");
  const Outcome proof = best_proof(graph, estimate, gap);
  judgement.certified = certifies(proof, judgement.cost);
  judgement.lower_bound = proof.lower_bound;
  judgement.reason = explain(judgement, gap);
  return judgement;
}

}  // namespace covey
