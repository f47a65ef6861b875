#include "runtime/eval/evaluate.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "common/base/errors.h"
#include "common/graph/components.h"
#include "common/graph/cost_terms.h"
#include "common/graph/gauge.h"
#include "runtime/launch/in_process.h"

namespace covey {
namespace {

/// The cost is a chi-square, so a difference below this is insignificant.
constexpr double kNegligibleCost = 1e-6;

/// Returns the fixed vertices that constrain the solution, and do not merely choose its frame.
Trajectory held_vertices(const PoseGraph& graph) {
  if (graph.fixed.empty()) return {};
  const Components components = connected_components(graph);
  const std::vector<bool> in_world = tied_to_world(graph, components);
  Trajectory held;
  for (const Key key : graph.fixed) {
    if (in_world[components.label_of(key)]) held.push_back({key, pose_at(graph.vertices, key)});
  }
  std::ranges::sort(held, {}, &Vertex::key);
  return held;
}

/// Adds each point that `estimate` lacks: where it is fixed, or else at the weighted mean of its
/// observations.
Trajectory with_points(const PoseGraph& graph, const Trajectory& held, Trajectory estimate) {
  struct Sightings {
    Vector3 moment = Vector3::Zero();
    double weight = 0;
  };
  std::map<Key, Sightings> missing;
  for (const Measurement& edge : graph.measurements) {
    if (edge.kind != Measurement::Kind::kLandmark || find_pose(estimate, edge.to) != nullptr)
      continue;
    Sightings& sightings = missing[edge.to];
    sightings.moment += edge.tau * (pose_at(estimate, edge.from) * edge.relative).translation;
    sightings.weight += edge.tau;
  }
  for (const auto& [key, sightings] : missing) {
    const Pose* given = find_pose(held, key);
    estimate.push_back({key, given != nullptr
                                 ? *given
                                 : Pose{.translation = sightings.moment / sightings.weight}});
  }
  std::ranges::sort(estimate, {}, &Vertex::key);
  return estimate;
}

Trajectory put_back(const Trajectory& held, Trajectory estimate) {
  for (auto& [key, pose] : estimate) {
    if (const Pose* given = find_pose(held, key)) pose = *given;
  }
  return estimate;
}

std::string explain(const Evaluation& evaluation, double gap) {
  if (evaluation.certified) {
    if (evaluation.cost > evaluation.lower_bound.value_or(0) * (1 + gap)) {
      return "The estimate is proved optimal to within rounding error.";
    }
    return fmt::format("The estimate is proved optimal within a relative gap of {:g}.", gap);
  }
  if (!evaluation.lower_bound) {
    return "The estimate is not proved optimal: no lower bound could be proved for this graph.";
  }
  return fmt::format(
      "The estimate is not proved optimal: its cost is {:.3g} above the lower bound.",
      evaluation.cost - *evaluation.lower_bound);
}

}  // namespace

Evaluation evaluate(const PoseGraph& graph, const Trajectory& estimate, double gap,
                    const CostModel& model) {
  const Trajectory held = model.rotations_only ? Trajectory() : held_vertices(graph);
  const Trajectory whole = with_points(graph, held, estimate);
  const double given_cost = cost(graph, whole, model);
  Evaluation evaluation{.cost = cost(graph, put_back(held, whole), model),
                        .settings = {{"gap", gap}}};
  if (!std::isfinite(given_cost + evaluation.cost))
    throw InputError("the estimate's cost is not finite");
  const bool has_proof = !model.robust && model.noise == Noise::kIsotropic;
  const Method method = (model.rotations_only ? rotation_methods() : pose_methods()).front();
  const Outcome proof =
      has_proof ? solve_in_process(graph, 1, {.method = method, .gap = gap, .model = model})
                      .report.outcome
                : Outcome();
  // Rounding in a file moves a fixed pose too, so a move counts only if it shows in the cost.
  const bool has_moved =
      std::abs(given_cost - evaluation.cost) > gap * evaluation.cost + kNegligibleCost;
  evaluation.certified = !has_moved && certifies(proof, evaluation.cost);
  evaluation.lower_bound = proof.lower_bound;
  evaluation.reason =
      has_moved   ? "The estimate moves poses that FIX lines hold; the cost is with those put back."
      : has_proof ? explain(evaluation, gap)
                  : "There is no certificate for this cost.";
  return evaluation;
}

}  // namespace covey
