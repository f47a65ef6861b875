#include "covey/solve.h"

#include <fmt/format.h>

#include <utility>

#include "api/cpp/arguments.h"
#include "common/graph/cost_terms.h"
#include "runtime/input/graph_plan.h"
#include "runtime/launch/in_process.h"

namespace covey {
namespace {

PoseGraph graph_of(const std::vector<Constraint>& constraints, Use use) {
  if (constraints.empty()) throw InputError("the graph has no constraints");
  PoseGraph graph{.dimension = dimension_of(constraints.front())};
  for (const Constraint& constraint : constraints) {
    if (dimension_of(constraint) != graph.dimension) {
      throw InputError(fmt::format("the constraint from {} to {} is not {}D, as the first is",
                                   constraint.from, constraint.to, graph.dimension));
    }
    graph.measurements.push_back(measurement_of(constraint, use));
  }
  return graph;
}

}  // namespace

SolvedGraph solve(const std::vector<Constraint>& graph, const SettingsByName& settings) {
  return checking_arguments([&] {
    const Settings chosen = settings_of(settings);
    const PoseGraph whole = graph_of(graph, read_options(chosen).use);
    Result result = solve_in_process(whole, plan_team(whole, 1, chosen));
    const Outcome& outcome = result.report.outcome;
    SolvedGraph solved{outcome.status, outcome.reason, result.report.cost, outcome.lower_bound};
    for (const Term& term : cost_terms(whole, result.solution, result.model, result.ownership))
      solved.is_kept.push_back(term.is_kept());
    solved.poses = std::move(result.solution);
    return solved;
  });
}

}  // namespace covey
