#include "common/graph/generate.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"
#include "common/graph/routes.h"

namespace covey {
namespace {

constexpr std::int64_t kMaxPoses = 10'000'000;
constexpr double kMaxOutliers = 0.99;
/// Outside this range, but for zero, a noise's weight would be of no use in doubles.
constexpr double kMinNoise = 1e-9;
constexpr double kMaxTranslationNoise = 1e6;
constexpr double kHalfTurnDegrees = 180;
/// A false loop closure claims that two places are about this many metres apart.
constexpr double kOutlierSpread = 2;

void require(bool holds, std::string_view field, double value, std::string_view rule) {
  if (!holds) throw InputError(fmt::format("{} is {}, but must be {}", field, value, rule));
}

void require_between(std::string_view field, double value, double low, double high) {
  require(value >= low && value <= high, field, value, fmt::format("from {} to {}", low, high));
}

void require_noise(std::string_view field, double value, double maximum) {
  require(value == 0 || (value >= kMinNoise && value <= maximum), field, value,
          fmt::format("0, or from {} to {}", kMinNoise, maximum));
}

void validate(const MissionOptions& options) {
  require(options.dimension == 2 || options.dimension == 3, "dimension", options.dimension,
          "2 or 3");
  require(options.robots >= 1, "robots", options.robots, "at least 1");
  require(options.poses_per_robot >= 1, "poses_per_robot", options.poses_per_robot, "at least 1");
  require_between("robots times poses_per_robot", 1.0 * options.robots * options.poses_per_robot, 3,
                  kMaxPoses);
  require_between("loop_probability", options.loop_probability, 0, 1);
  require_noise("rotation_noise_degrees", options.rotation_noise_degrees, kHalfTurnDegrees);
  require_noise("translation_noise", options.translation_noise, kMaxTranslationNoise);
  require_between("outlier_fraction", options.outlier_fraction, 0, kMaxOutliers);
}

/// Measures relative poses with Gaussian noise, and weighs them to match.
class Sensor {
 public:
  explicit Sensor(const MissionOptions& options)
      : dimension_(options.dimension),
        // In space the angle's variance is shared among three axes.
        rotation_sigma_(options.rotation_noise_degrees * std::numbers::pi / kHalfTurnDegrees /
                        std::sqrt(dimension_ == 3 ? 3 : 1)),
        translation_sigma_(options.translation_noise) {
    blank_.kappa = precision(rotation_sigma_) / (dimension_ == 3 ? 2 : 1);
    blank_.tau = precision(translation_sigma_);
    blank_.information = isotropic_information(blank_.kappa, blank_.tau, dimension_);
  }

  Measurement measure(Key from, Key to, const Pose& relative, Random& random) const {
    const Vector3 turn = dimension_ == 3 ? random.normal_vector(3) : Vector3(0, 0, random.normal());
    Measurement measurement = blank_;
    measurement.from = from;
    measurement.to = to;
    measurement.relative = {
        relative.rotation * exp_rotation(rotation_sigma_ * turn),
        relative.translation + translation_sigma_ * random.normal_vector(dimension_)};
    return measurement;
  }

 private:
  static double precision(double sigma) { return sigma > 0 ? (1 / sigma) * (1 / sigma) : 1; }

  int dimension_;
  double rotation_sigma_;
  double translation_sigma_;
  Measurement blank_;
};

MissionRoute plan_route(const MissionOptions& options, Random& random) {
  if (options.kind == MissionKind::kGrid) return grid_route(options, random);
  if (options.kind == MissionKind::kCity) return city_route(options, random);
  return cycle_route(options);
}

std::size_t count_outliers(const MissionOptions& options, const MissionRoute& route) {
  std::size_t closures = route.loops.size();
  for (Key key = 1; key < route.parents.size(); ++key) {
    if (route.parents[key] != key - 1) ++closures;
  }
  const double odds = options.outlier_fraction / (1 - options.outlier_fraction);
  return std::llround(odds * static_cast<double>(closures));
}

/// Two poses that are not consecutive, so that an edge between them cannot pass for odometry.
std::pair<Key, Key> distant_pair(std::size_t poses, Random& random) {
  while (true) {
    const Key first = random.below(poses);
    const Key second = random.below(poses);
    if (first + 1 < second) return {first, second};
  }
}

}  // namespace

MissionKind parse_mission_kind(std::string_view name) {
  if (name == "grid") return MissionKind::kGrid;
  if (name == "city") return MissionKind::kCity;
  if (name == "cycle") return MissionKind::kCycle;
  throw InputError(fmt::format("kind is '{}', but must be grid, city or cycle", name));
}

Mission generate_mission(const MissionOptions& options) {
  validate(options);
  Random random(options.seed);
  const MissionRoute route = plan_route(options, random);
  const Sensor sensor(options);
  const std::size_t poses = route.poses.size();
  const std::size_t outliers = count_outliers(options, route);

  Mission mission{.graph = {.dimension = options.dimension}};
  Trajectory& reckoned = mission.graph.vertices;
  std::vector<Measurement>& measurements = mission.graph.measurements;
  measurements.reserve(poses + route.loops.size() + outliers);
  const auto observe = [&](Key from, Key to) {
    const Pose relative = between(route.poses[from], route.poses[to]);
    return measurements.emplace_back(sensor.measure(from, to, relative, random)).relative;
  };

  for (Key key = 0; key < poses; ++key) {
    const Key parent = route.parents[key];
    mission.ground_truth.push_back({key, route.poses[key]});
    reckoned.push_back(
        {key, key == 0 ? route.poses[0] : reckoned[parent].pose * observe(parent, key)});
  }
  for (const auto& [from, to] : route.loops) observe(from, to);
  mission.is_outlier.resize(measurements.size(), false);

  for (std::size_t i = 0; i < outliers; ++i) {
    const auto [from, to] = distant_pair(poses, random);
    const Pose claim = random.pose(options.dimension, kOutlierSpread);
    measurements.push_back(sensor.measure(from, to, claim, random));
  }
  mission.is_outlier.resize(measurements.size(), true);
  return mission;
}

Mission scale_noise(PoseGraph graph, Trajectory truth, double factor) {
  constexpr double kLargestFactor = 1e6;
  if (factor < 0 || factor > kLargestFactor) {
    throw InputError(
        fmt::format("--factor is {}, but must be from 0 to {}", factor, kLargestFactor));
  }
  for (Measurement& edge : graph.measurements) {
    const Pose& to = pose_at(truth, edge.to);
    const Pose exact = edge.is_prior() ? to : between(pose_at(truth, edge.from), to);
    Pose& seen = edge.relative;
    if (edge.tau > 0) {
      seen.translation = exact.translation + factor * (seen.translation - exact.translation);
    }
    if (edge.kappa > 0) {
      const Vector3 error = log_rotation(exact.rotation.transpose() * seen.rotation);
      seen.rotation = exact.rotation * exp_rotation(factor * error);
    }
  }
  std::vector<bool> is_outlier(graph.measurements.size());
  return {std::move(graph), std::move(truth), std::move(is_outlier)};
}

}  // namespace covey
