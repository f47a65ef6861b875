#include "deploy/evaluate.h"

#include <fmt/core.h>

#include <cmath>

#include "common/base/errors.h"
#include "common/graph/cost.h"
#include "deploy/in_process.h"

namespace covey {
namespace {

std::string explain(const Judgement& judgement, double gap) {
  if (judgement.certified) {
    if (judgement.cost > judgement.lower_bound.value_or(0) * (1 + gap)) {
      return "The estimate is proved optimal to within rounding error.";
    }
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
  const Outcome proof = solve_in_process(graph, 1, {.gap = gap}).report.outcome;
  judgement.certified = certifies(proof, judgement.cost);
  judgement.lower_bound = proof.lower_bound;
  judgement.reason = explain(judgement, gap);
  return judgement;
}

}  // namespace covey
