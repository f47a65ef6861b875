#include "common/graph/cost_terms.h"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <iterator>
#include <limits>
#include <map>
#include <numbers>
#include <set>
#include <utility>

#include "common/geometry/rotation.h"
#include "common/graph/components.h"
#include "common/graph/cost.h"

namespace covey {
namespace {

/// In degrees; the value that Tian (2023 thesis, section 8.5.4) uses for structure from motion.
constexpr double kDefaultInlierAngle = 5;

double squared_distance(double angle, Distance distance) {
  return distance == Distance::kGeodesic ? 2 * angle * angle : 8 * std::pow(std::sin(angle / 2), 2);
}

/// Maps each pose's key to the next key of the same owner.
std::map<Key, Key> successors(const PoseGraph& graph, const Ownership& ownership) {
  std::map<Key, Key> next;
  std::map<std::optional<MemberId>, Key> last;
  for (const Key key : keys_of(graph)) {
    if (is_point(graph, key)) continue;
    const auto [entry, is_first] = last.try_emplace(ownership.owner(key), key);
    if (!is_first) next[std::exchange(entry->second, key)] = key;
  }
  return next;
}

}  // namespace

Measurement with_model_weights(Measurement measurement, const CostModel& model) {
  if (!model.rotations_only) return measurement;
  measurement.relative.translation.setZero();
  measurement.tau = 0;
  if (measurement.is_prior()) measurement.kappa = 0;
  if (model.unit_weights && measurement.kappa > 0) measurement.kappa = 1;
  return measurement;
}

PoseGraph relative_rotations(const PoseGraph& graph, const std::function<bool(Key)>& stays) {
  PoseGraph part{.dimension = graph.dimension, .points = graph.points};
  for (const Key key : keys_of(graph)) {
    const Pose* given = find_pose(graph.vertices, key);
    if (stays(key)) part.vertices.push_back({key, given != nullptr ? *given : Pose{}});
  }
  std::ranges::copy_if(
      graph.measurements, std::back_inserter(part.measurements),
      [](const Measurement& edge) { return edge.kind == Measurement::Kind::kRelative; });
  if (graph.fixed.empty()) return part;

  const Components components = connected_components(part);
  std::set<std::size_t> held;
  for (const Key key : graph.fixed) {
    if (stays(key) && held.insert(components.label_of(key)).second) part.fixed.push_back(key);
  }
  return part;
}

std::vector<double> ceilings(const PoseGraph& graph, const CostModel& model,
                             const Ownership& ownership) {
  std::vector<double> result(graph.measurements.size(), std::numeric_limits<double>::infinity());
  if (!model.robust) return result;

  std::map<int, double> quantiles;
  for (const int freedom : {1, 2, 3, 6}) {
    quantiles[freedom] = quantile(boost::math::chi_squared(freedom), model.inlier_probability);
  }
  const auto ceiling_of = [&](const Measurement& given) {
    const Measurement edge = with_model_weights(given, model);
    if (model.inlier_angle || model.unit_weights || given.tau == 0) {
      const double angle =
          model.inlier_angle.value_or(kDefaultInlierAngle) * std::numbers::pi / 180;
      return edge.kappa * squared_distance(angle, model.distance);
    }
    const int turns = graph.dimension == 2 ? 1 : 3;
    return quantiles[(edge.kappa > 0 ? turns : 0) + (edge.tau > 0 ? graph.dimension : 0)];
  };

  const std::map<Key, Key> next = successors(graph, ownership);
  std::set<std::pair<Key, Key>> chained;
  for (std::size_t k = 0; k < result.size(); ++k) {
    const Measurement& edge = graph.measurements[k];
    if (edge.is_prior() || (model.rotations_only && edge.kappa == 0)) continue;
    const auto [low, high] = std::minmax(edge.from, edge.to);
    const bool follows = high - low == 1 || (next.contains(low) && next.at(low) == high);
    // Rotation-only edges join photographs, whose ids imply no order, so none is odometry.
    if (follows && edge.kappa > 0 && edge.tau > 0 && chained.emplace(low, high).second) continue;
    result[k] = ceiling_of(edge);
  }
  return result;
}

ChartedError full_error(const Measurement& measurement, const Pose& from, const Pose& to,
                        int dimension, Convention convention) {
  // A point has no rotation for a logarithm to mix in.
  return chart(between(measurement.relative, between(from, to)), dimension,
               measurement.kappa > 0 ? convention : Convention::kG2o);
}

double residual(const Measurement& given, const Pose& from, const Pose& to, int dimension,
                const CostModel& model) {
  const Measurement measurement = with_model_weights(given, model);
  if (model.noise == Noise::kFull) {
    const Twist error = full_error(measurement, from, to, dimension, model.convention).error;
    return error.dot(information_matrix(information_of(measurement, dimension), dimension) * error);
  }
  if (model.distance == Distance::kChordal) return cost(measurement, from, to);
  const Pose misfit = between(from * measurement.relative, to);
  return measurement.kappa * squared_distance(rotation_angle(misfit.rotation), model.distance);
}

std::vector<Term> cost_terms(const PoseGraph& graph, const Trajectory& estimate,
                             const CostModel& model, const Ownership& ownership) {
  std::vector<Term> terms;
  terms.reserve(graph.measurements.size());
  for (const double ceiling : ceilings(graph, model, ownership)) {
    const Measurement& edge = graph.measurements[terms.size()];
    const Pose from = edge.is_prior() ? Pose{} : pose_at(estimate, edge.from);
    terms.push_back(
        {residual(edge, from, pose_at(estimate, edge.to), graph.dimension, model), ceiling});
  }
  return terms;
}

double cost(const PoseGraph& graph, const Trajectory& estimate, const CostModel& model) {
  double sum = 0;
  for (const Term& term : cost_terms(graph, estimate, model)) sum += term.cost();
  return sum;
}

}  // namespace covey
