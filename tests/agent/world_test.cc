// Priors, fixed poses, landmarks and full noise.

#include <gtest/gtest.h>

#include <cmath>

#include "common/graph/cost_terms.h"
#include "common/graph/random.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

using Kind = Measurement::Kind;

/// By central differences of the report's cost: the most that moving one coordinate of one free
/// pose could gain, as a fraction of the cost.
double largest_gain(const PoseGraph& graph, Trajectory estimate, const CostModel& model = {}) {
  constexpr double kStep = 1e-4;
  const double here = cost(graph, estimate, model);
  double largest = 0;
  for (Vertex& vertex : estimate) {
    if (std::ranges::count(graph.fixed, vertex.key) > 0) continue;
    const Pose kept = vertex.pose;
    for (const int axis :
         graph.dimension == 2 ? std::vector{0, 1, 5} : std::vector{0, 1, 2, 3, 4, 5}) {
      if (axis >= 3 && is_point(graph, vertex.key)) continue;
      const auto moved = [&](double length) {
        vertex.pose = kept * exp_twist(length * Twist::Unit(axis));
        return cost(graph, estimate, model) - here;
      };
      const double up = moved(kStep);
      const double down = moved(-kStep);
      largest = std::max(largest, (up - down) * (up - down) / 8 / std::abs(up + down));
    }
    vertex.pose = kept;
  }
  return largest / here;
}

class WorldIn : public testing::TestWithParam<int> {
 protected:
  void add_prior(Key key, Kind kind) {
    Pose seen = truth(key);
    seen.translation += 0.3 * random.normal_vector(GetParam());
    if (kind == Kind::kPositionPrior) seen.rotation.setIdentity();
    graph.measurements.push_back({.from = key,
                                  .to = key,
                                  .relative = seen,
                                  .kappa = kind == Kind::kPosePrior ? 30.0 : 0,
                                  .tau = 10,
                                  .kind = kind});
  }

  void add_landmark(Key point, const std::vector<Key>& observers) {
    const Pose place{.translation =
                         truth(observers[0]).translation + 3 * random.normal_vector(GetParam())};
    graph.points.push_back(point);
    for (const Key key : observers) {
      const Vector3 seen =
          between(truth(key), place).translation + 0.05 * random.normal_vector(GetParam());
      graph.measurements.push_back({.from = key,
                                    .to = point,
                                    .relative = {.translation = seen},
                                    .kappa = 0,
                                    .tau = 400,
                                    .kind = Kind::kLandmark});
    }
  }

  void fix(Key key) {
    graph.fixed.push_back(key);
    graph.vertices[key].pose = truth(key);
  }

  Pose truth(Key key) const { return world_from_mission * mission.ground_truth[key].pose; }

  /// Expects the same proved optimum from teams of several sizes, and returns it.
  Result expect_optimum() const {
    Result alone = solve_in_process(graph, 1);
    for (const int robots : {1, 2, 4}) {
      const Result result = solve_in_process(graph, robots);
      EXPECT_EQ(result.report.outcome.status, Status::kCertified) << result.report.outcome.reason;
      EXPECT_NEAR(result.report.cost, alone.report.cost, 1e-6 * alone.report.cost);
      EXPECT_LE(result.report.outcome.lower_bound, alone.report.cost);
      EXPECT_LT(largest_gain(graph, result.solution), 1e-7);
    }
    return alone;
  }

  Random random{3};
  Mission mission = generate_mission({.dimension = GetParam(), .robots = 2, .poses_per_robot = 18});
  PoseGraph graph = mission.graph;
  Pose world_from_mission = random.pose(GetParam(), 100);
};

TEST_P(WorldIn, PosePriorsPlaceTheGraph) {
  for (const Key key : {2, 20, 33}) add_prior(key, Kind::kPosePrior);
  EXPECT_LT((expect_optimum().solution[10].pose.translation - truth(10).translation).norm(), 1);
}

TEST_P(WorldIn, PositionPriorsDoSoInTheCoordinatesOfAMap) {
  world_from_mission.translation.head<2>() << 4.5e5, 5.4e6;
  for (Key key = 0; key < 36; key += 2) add_prior(key, Kind::kPositionPrior);
  EXPECT_LT((expect_optimum().solution[11].pose.translation - truth(11).translation).norm(), 1);
}

TEST_P(WorldIn, AnExactFitInTheCoordinatesOfAMapEndsAtOnce) {
  world_from_mission.translation.head<2>() << 4.5e5, 5.4e6;
  std::erase_if(graph.measurements,
                [](const Measurement& edge) { return edge.to != edge.from + 1; });
  add_prior(0, Kind::kPosePrior);
  const Report report = solve_in_process(graph, 3).report;
  EXPECT_EQ(report.outcome.status, Status::kCertified) << report.outcome.reason;
  EXPECT_LT(report.cost, 1e-9);
  EXPECT_LT(report.iterations, 10);
}

TEST_P(WorldIn, OnePositionPriorCostsNothing) {
  const double free = solve_in_process(graph, 1).report.cost;
  add_prior(30, Kind::kPositionPrior);
  EXPECT_NEAR(expect_optimum().report.cost, free, 1e-6 * free);
}

TEST_P(WorldIn, FixedPosesStay) {
  const double free = solve_in_process(graph, 1).report.cost;
  for (const Key key : {0, 17, 35}) fix(key);
  const Result result = expect_optimum();
  EXPECT_GT(result.report.cost, free * 1.01);
  for (const Key key : graph.fixed) {
    EXPECT_LT(between(result.solution[key].pose, truth(key)).translation.norm(), 1e-9);
    EXPECT_LT((result.solution[key].pose.rotation - truth(key).rotation).norm(), 1e-9);
  }
}

TEST_P(WorldIn, AComponentWithoutPriorsIsSolvedBesideOneWithThem) {
  add_prior(2, Kind::kPosePrior);
  add_prior(30, Kind::kPositionPrior);
  for (Measurement edge : mission.graph.measurements) {
    edge.from += 100;
    edge.to += 100;
    graph.measurements.push_back(edge);
  }
  expect_optimum();
}

TEST_P(WorldIn, LandmarksAloneCanJoinTwoRobots) {
  std::erase_if(graph.measurements,
                [](const Measurement& edge) { return (edge.from < 18) != (edge.to < 18); });
  for (Key k = 0; k < 6; ++k) add_landmark(100 + k, {3 * k, 3 * k + 1, 35 - 3 * k});
  add_landmark(200, {4});
  const Trajectory solution = expect_optimum().solution;
  const Pose found = between(solution[1].pose, solution[30].pose);
  EXPECT_LT(between(found, between(truth(1), truth(30))).translation.norm(), 1);
}

TEST_P(WorldIn, OtherMethodsHeedPriorsAndLandmarks) {
  for (Key key = 0; key < 36; key += 5) add_prior(key, Kind::kPositionPrior);
  add_landmark(100, {1, 12, 30});
  fix(7);
  const double optimum = expect_optimum().report.cost;
  for (const Method method : {Method::kAcceleratedRbcd, Method::kRsPs}) {
    EXPECT_NEAR(solve_in_process(graph, 3, {.method = method}).report.cost, optimum,
                1e-3 * optimum);
  }
  const Trajectory rough = solve_in_process(graph, 3, {.method = Method::kTwoStage}).solution;
  EXPECT_LT(between(rough[7].pose, truth(7)).translation.norm(), 1e-9);
  EXPECT_LT(between(rough[33].pose, truth(33)).translation.norm(), 1);
}

/// The bound with pins is another formula, so it too must refuse a twisted ring.
TEST(World, ALocalMinimumIsNotCertified) {
  PoseGraph ring = twisted_ring(20, 2);
  ring.measurements.push_back({.kind = Kind::kPosePrior});
  const double optimum = 20 * 4 * (1 - std::cos(0.01));
  const Report report = solve_in_process(ring, 3, {.init = Init::kInput}).report;
  EXPECT_NEAR(report.cost, optimum, 1e-5 * optimum);
  EXPECT_GT(report.outcome.rank, 2);
  EXPECT_LE(report.outcome.lower_bound, optimum);
}

TEST_P(WorldIn, FullNoiseEndsWhereItsCostIsLeast) {
  add_prior(3, Kind::kPosePrior);
  add_prior(22, Kind::kPositionPrior);
  add_landmark(100, {1, 12, 30});
  const int size = GetParam() == 2 ? 3 : 6;
  for (Measurement& edge : graph.measurements) {
    // Loop closures say nothing of one direction.
    Matrix root = Matrix::NullaryExpr(size, edge.to == edge.from + 1 ? size + 3 : size - 1,
                                      [&] { return 10 * random.normal(); });
    if (!edge.has_rotation()) root.bottomRows(size - GetParam()).setZero();
    double* entry = edge.information.data();
    for (int row = 0; row < size; ++row) {
      for (int column = row; column < size; ++column)
        *entry++ = root.row(row).dot(root.row(column));
    }
  }
  const Trajectory isotropic = solve_in_process(graph, 1).solution;
  for (const Convention convention : {Convention::kGtsam, Convention::kG2o}) {
    const CostModel model{.noise = Noise::kFull, .convention = convention};
    const Result result = solve_in_process(graph, 3, {.model = model});
    EXPECT_EQ(result.report.outcome.status, Status::kConverged);
    EXPECT_LT(largest_gain(graph, result.solution, model), 1e-7);
    EXPECT_GT(largest_gain(graph, isotropic, model), 1e-3);
  }
}

/// In 3D the whole graph is free to turn about the line through them.
TEST_P(WorldIn, TwoSurveyedLandmarksLeaveAMotionFree) {
  for (Key point = 100; point < 102; ++point) {
    add_landmark(point, {point - 99, point - 80, point - 70});
    const Measurement& seen = graph.measurements.back();
    graph.vertices.push_back(
        {point, {.translation = (truth(seen.from) * seen.relative).translation}});
    graph.fixed.push_back(point);
  }
  const CostModel model{.noise = Noise::kFull};
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    EXPECT_LT(
        largest_gain(graph, solve_in_process(graph, 3, {.seed = seed, .model = model}).solution,
                     model),
        1e-6);
  }
}

TEST_P(WorldIn, ChartsMatchFiniteDifferences) {
  constexpr double kStep = 1e-6;
  for (const double size : {0.0, 0.01, 0.1, 0.9}) {
    const Pose misfit = perturbed({{0, {}}}, GetParam(), size, 5)[0].pose;
    for (const Convention convention : {Convention::kGtsam, Convention::kG2o}) {
      const auto at = [&](const Twist& step) {
        return chart(misfit * exp_twist(step), GetParam(), convention);
      };
      for (const int axis :
           GetParam() == 2 ? std::vector{0, 1, 5} : std::vector{0, 1, 2, 3, 4, 5}) {
        const Twist step = kStep * Twist::Unit(axis);
        const Twist slope = (at(step).error - at(-step).error) / (2 * kStep);
        EXPECT_LT((slope - at(Twist::Zero()).jacobian.col(axis)).norm(), 1e-7);
      }
    }
    const Pose back = exp_twist(chart(misfit, 3, Convention::kGtsam).error);
    EXPECT_LT(
        (back.translation - misfit.translation).norm() + (back.rotation - misfit.rotation).norm(),
        1e-10);
  }
}

INSTANTIATE_TEST_SUITE_P(Dimension, WorldIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
