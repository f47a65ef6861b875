#include "common/graph/generate.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "common/geometry/rotation.h"
#include "common/graph/components.h"
#include "common/graph/cost.h"
#include "common/graph/partition.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

Pose true_relative(const Mission& mission, const Measurement& edge) {
  return between(pose_at(mission.ground_truth, edge.from), pose_at(mission.ground_truth, edge.to));
}

class EveryMission : public testing::TestWithParam<std::tuple<MissionKind, int>> {
 protected:
  static Mission generate(MissionOptions options) {
    std::tie(options.kind, options.dimension) = GetParam();
    return generate_mission(options);
  }
};

TEST_P(EveryMission, IsConnectedAtEverySize) {
  for (int robots = 1; robots <= 7; ++robots) {
    for (int poses = robots < 3 ? 3 : 1; poses <= 30; ++poses) {
      const Mission mission =
          generate({.robots = robots, .poses_per_robot = poses, .loop_probability = 0});
      const Components components = connected_components(mission.graph);
      ASSERT_EQ(components.count, 1) << robots << " robots of " << poses;
      ASSERT_EQ(components.keys.size(), robots * poses);
    }
  }
}

TEST_P(EveryMission, WithoutNoiseReckonsTheTruth) {
  const Mission mission = generate({.rotation_noise_degrees = 0, .translation_noise = 0});
  EXPECT_GE(mission.graph.measurements.size(), mission.ground_truth.size());
  EXPECT_LT(cost(mission.graph, mission.ground_truth), 1e-20);
  EXPECT_LT(distance(mission.graph.vertices, mission.ground_truth), 1e-9);
  const bool is_planar = std::ranges::all_of(mission.ground_truth, [](const Vertex& vertex) {
    return vertex.pose.translation.z() == 0 && vertex.pose.rotation(2, 2) == 1;
  });
  EXPECT_EQ(is_planar, mission.graph.dimension == 2);
}

TEST(Grid, StaysInThePlaneWhenItsSquareIsFull) {
  for (const int poses : {1, 9}) {
    const Mission mission = generate_mission({.dimension = 2, .poses_per_robot = poses});
    for (const Vertex& vertex : mission.ground_truth) EXPECT_EQ(vertex.pose.rotation(2, 2), 1);
  }
}

TEST_P(EveryMission, HasTheNoiseAskedForAndWeightsToMatch) {
  const Mission mission = generate({.poses_per_robot = 1000});
  const int dimension = mission.graph.dimension;
  const auto count = static_cast<double>(mission.graph.measurements.size());
  double angle_variance = 0;
  double coordinate_variance = 0;
  for (const Measurement& edge : mission.graph.measurements) {
    const Pose error = between(true_relative(mission, edge), edge.relative);
    angle_variance += std::pow(rotation_angle(error.rotation), 2) / count;
    coordinate_variance += error.translation.squaredNorm() / (dimension * count);
  }
  EXPECT_NEAR(std::sqrt(angle_variance) * 180 / std::numbers::pi, 3, 0.1);
  EXPECT_NEAR(std::sqrt(coordinate_variance), 0.05, 0.001);

  const Measurement& edge = mission.graph.measurements.back();
  const double axis_variance = angle_variance / (dimension == 3 ? 3 : 1);
  EXPECT_NEAR(edge.information[information_size(dimension) - 1] * axis_variance, 1, 0.05);
  EXPECT_NEAR(edge.information[0] * coordinate_variance, 1, 0.05);
  EXPECT_THAT(rotation_weight(edge.information, dimension),
              testing::Optional(testing::DoubleEq(edge.kappa)));
  EXPECT_THAT(translation_weight(edge.information, dimension),
              testing::Optional(testing::DoubleEq(edge.tau)));
}

TEST_P(EveryMission, DependsOnTheSeedAlone) {
  const Trajectory first = generate({.seed = 7}).graph.vertices;
  EXPECT_EQ(distance(first, generate({.seed = 7}).graph.vertices), 0);
  EXPECT_GT(distance(first, generate({.seed = 8}).graph.vertices), 0.1);
}

TEST_P(EveryMission, OutliersAreAddedAndMarked) {
  const Mission clean = generate({});
  const Mission mission = generate({.outlier_fraction = 0.75});
  const auto closures = std::ranges::count_if(
      clean.graph.measurements, [](const Measurement& edge) { return edge.from + 1 != edge.to; });
  EXPECT_EQ(std::ranges::count(mission.is_outlier, true), 3 * closures);

  const std::vector<double> costs = edge_costs(mission.graph, mission.ground_truth);
  ASSERT_EQ(mission.is_outlier.size(), costs.size());
  std::vector<double> true_costs;
  for (std::size_t i = 0; i < costs.size(); ++i) {
    EXPECT_EQ(mission.is_outlier[i], costs[i] > 50) << costs[i];
    if (!mission.is_outlier[i]) true_costs.push_back(costs[i]);
  }
  EXPECT_EQ(true_costs, edge_costs(clean.graph, clean.ground_truth));
}

INSTANTIATE_TEST_SUITE_P(Kinds, EveryMission,
                         testing::Combine(testing::Values(MissionKind::kGrid, MissionKind::kCity,
                                                          MissionKind::kCycle),
                                          testing::Values(2, 3)));

TEST(Grid, JoinsLatticeNeighboursWithTheChanceAskedFor) {
  // The default team fills a box of 15 x 15 x 5.
  constexpr int kNeighbours = 2 * 14 * 15 * 5 + 15 * 15 * 4;
  constexpr int kTree = 9 * 125 - 1;
  const Mission full = generate_mission({.loop_probability = 1});
  EXPECT_EQ(full.graph.measurements.size(), kNeighbours);
  for (const Measurement& edge : full.graph.measurements) {
    ASSERT_NEAR(true_relative(full, edge).translation.norm(), 1, 1e-12);
  }
  const auto edges = static_cast<double>(generate_mission({}).graph.measurements.size());
  EXPECT_NEAR((edges - kTree) / (kNeighbours - kTree), 0.3, 0.03);
}

TEST(Grid, CutsIntoRobotsThatEachHaveTheirOdometry) {
  const PoseGraph graph = generate_mission({.loop_probability = 0}).graph;
  for (const Share& share : make_shares(graph, cut_into_runs(graph, 9), 9)) {
    const auto is_odometry = [](const Measurement& edge) { return edge.from + 1 == edge.to; };
    EXPECT_EQ(share.graph.vertices.size(), 125);
    EXPECT_EQ(std::ranges::count_if(share.graph.measurements, is_odometry), 124);
  }
}

TEST(City, ClosesLoopsAtAboutTheSameRateAtAnySize) {
  for (const int poses : {1000, 100'000}) {
    const Mission city = generate_mission(
        {.kind = MissionKind::kCity, .dimension = 2, .robots = 1, .poses_per_robot = poses});
    EXPECT_NEAR(static_cast<double>(city.graph.measurements.size()) / poses, 1.2, 0.06);
  }
}

TEST(MissionOptions, ABadOneIsNamedWithItsValueAndRule) {
  const std::vector<std::pair<MissionOptions, std::string>> cases{
      {{.dimension = 4}, "dimension is 4, but must be 2 or 3"},
      {{.robots = 0}, "robots is 0, but must be at least 1"},
      {{.poses_per_robot = -5}, "poses_per_robot is -5"},
      {{.robots = 1, .poses_per_robot = 2}, "is 2, but must be from 3 to 10000000"},
      {{.robots = 65536, .poses_per_robot = 65537}, "robots times poses_per_robot"},
      {{.loop_probability = 1.5}, "loop_probability is 1.5"},
      {{.rotation_noise_degrees = -1}, "rotation_noise_degrees is -1"},
      {{.translation_noise = std::nan("")}, "translation_noise is nan"},
      {{.outlier_fraction = 1}, "outlier_fraction is 1"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { generate_mission(bad.first); }, is_refused_with(bad.second));
  }
  EXPECT_EQ(parse_mission_kind("city"), MissionKind::kCity);
  EXPECT_THAT([] { parse_mission_kind("town"); }, is_refused_with("grid, city or cycle"));
}

}  // namespace
}  // namespace covey
