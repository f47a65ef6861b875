#include <Eigen/LU>
#include <cmath>
#include <limits>
#include <numbers>
#include <set>
#include <utility>

#include "common/graph/components.h"
#include "common/graph/cost.h"
#include "common/graph/diagnosis.h"
#include "common/graph/gauge.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/graph/random.h"
#include "common/graph/trajectory_error.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::IsEmpty;
using testing::Pair;
using Ends = std::vector<std::pair<Key, Key>>;

constexpr Key kLastKey = std::numeric_limits<Key>::max();

Trajectory random_poses(const std::vector<Key>& keys, std::uint64_t seed, int dimension = 3) {
  Random random(seed);
  Trajectory poses;
  for (const Key key : keys) poses.push_back({key, random.pose(dimension)});
  return poses;
}

PoseGraph graph_of(const Ends& ends, const std::vector<Key>& vertices = {}) {
  PoseGraph graph{.vertices = random_poses(vertices, 1)};
  for (const auto& [from, to] : ends) graph.measurements.push_back({.from = from, .to = to});
  return graph;
}

Ends ends_of(const PoseGraph& graph) {
  Ends ends;
  for (const Measurement& edge : graph.measurements) ends.emplace_back(edge.from, edge.to);
  return ends;
}

TEST(Keys, ComeFromVerticesAndEdgesInOrder) {
  const PoseGraph graph = graph_of({{kLastKey, 3}, {3, 0}, {5, 0}}, {2, 3, 9});
  EXPECT_THAT(keys_of(graph), ElementsAre(0, 2, 3, 5, 9, kLastKey));
  EXPECT_EQ(find_pose(graph.vertices, 9), &graph.vertices[2].pose);
  for (const Key absent : {Key{0}, Key{4}, kLastKey}) {
    EXPECT_EQ(find_pose(graph.vertices, absent), nullptr);
  }
}

TEST(Cost, MatchesAWorkedExample) {
  const Measurement edge{.relative = planar_pose(1, 0, 0), .kappa = 3, .tau = 5};
  // A quarter turn out, which is 4 in the squared norm, and 2 metres too far.
  const Pose from = planar_pose(1, 1, std::numbers::pi / 2);
  EXPECT_NEAR(cost(edge, from, planar_pose(1, 4, std::numbers::pi)), 3 * 4 + 5 * 4, 1e-12);
}

TEST(Cost, IsBlindToARigidMove) {
  const PoseGraph graph = generate_mission({.robots = 2, .poses_per_robot = 27}).graph;
  const double before = cost(graph, graph.vertices);
  EXPECT_GT(before, 1);
  EXPECT_NEAR(cost(graph, moved(Random(2).pose(3, 100), graph.vertices)), before, 1e-10 * before);
}

TEST(Cost, NamesAMissingPose) {
  const PoseGraph graph = graph_of({{0, 7}}, {0});
  EXPECT_THAT([&] { cost(graph, graph.vertices); }, is_refused_with("no pose 7"));
}

TEST(Weights, AgreeWithDenseInverses) {
  Random random(1);
  Matrix6 root;
  for (double& entry : root.reshaped()) entry = random.normal();
  const Matrix6 matrix = root * root.transpose();
  Information information{};
  for (int row = 0, i = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column) information[i++] = matrix(row, column);
  }
  const double tau = 3 / Matrix3(matrix.topLeftCorner<3, 3>()).inverse().trace();
  const double kappa = 1.5 / Matrix3(matrix.bottomRightCorner<3, 3>()).inverse().trace();
  EXPECT_THAT(translation_weight(information, 3),
              testing::Optional(testing::DoubleNear(tau, 1e-12)));
  EXPECT_THAT(rotation_weight(information, 3),
              testing::Optional(testing::DoubleNear(kappa, 1e-12)));
}

TEST(Partition, CutsEqualRunsWithTheRemainderLast) {
  const PoseGraph graph = graph_of({{1, 2}, {4, 8}, {16, 32}, {64, kLastKey}});
  EXPECT_THAT(cut_into_runs(graph, 3).ranges(),
              ElementsAre(FieldsAre(1, 2, 0), FieldsAre(4, 8, 1), FieldsAre(16, kLastKey, 2)));
  EXPECT_EQ(cut_into_runs(graph, 8).owner(kLastKey), 7);
  for (const int robots : {-1, 0, 9}) {
    EXPECT_THAT([&] { cut_into_runs(graph, robots); }, is_refused_with("from 1 to 8"));
  }
}

TEST(Partition, TinyGraphsGetSmallTeams) {
  EXPECT_EQ(default_team_size(graph_of({}, {4})), 1);
  EXPECT_EQ(default_team_size(graph_of({{0, 1}, {2, 3}, {3, 4}})), 2);
  EXPECT_EQ(default_team_size(generate_mission({}).graph), 5);
}

TEST(Partition, ASharedEdgeIsInBothSharesAndNothingElseIs) {
  PoseGraph graph = graph_of({{3, 2}, {2, 1}, {0, 1}, {2, 1}, {0, 0}}, {0, 1, 2, 4, 5});
  graph.fixed = {2};
  const std::vector<Share> shares = make_shares(graph, cut_into_runs(graph, 3), 3);
  ASSERT_EQ(shares.size(), 3);
  EXPECT_THAT(ends_of(shares[0].graph),
              ElementsAre(Pair(2, 1), Pair(0, 1), Pair(2, 1), Pair(0, 0)));
  EXPECT_THAT(ends_of(shares[1].graph), ElementsAre(Pair(3, 2), Pair(2, 1), Pair(2, 1)));
  EXPECT_THAT(ends_of(shares[2].graph), IsEmpty());
  EXPECT_EQ(distance(shares[1].graph.vertices, {graph.vertices[2]}), 0);
  EXPECT_THAT(shares[0].graph.fixed, IsEmpty());
  EXPECT_THAT(shares[1].graph.fixed, ElementsAre(2));
  EXPECT_EQ(shares[2].robot, 2);
  EXPECT_THAT([&] { make_shares(graph, Ownership({{0, 4, 0}}), 1); }, is_refused_with("pose 5"));
}

TEST(DisjointSets, NameEachSetByItsLowestMember) {
  DisjointSets sets(5);
  EXPECT_TRUE(sets.unite(4, 3));
  EXPECT_TRUE(sets.unite(3, 1));
  EXPECT_FALSE(sets.unite(1, 4));
  EXPECT_EQ(sets.find(4), 1);
  EXPECT_EQ(sets.find(2), 2);
}

TEST(Components, CountIsolatedVertices) {
  const Components components = connected_components(graph_of({{9, 7}, {1, 9}, {8, 2}}, {5}));
  EXPECT_EQ(components.count, 3);
  EXPECT_THAT(components.labels, ElementsAre(0, 1, 2, 0, 1, 0));
  EXPECT_THAT(components.lowest, ElementsAre(0, 1, 2));
  EXPECT_EQ(components.label_of(8), 1);
}

TEST(Gauge, PutsEachAnchorWhereTheInputHasIt) {
  PoseGraph graph = graph_of({{0, 1}, {2, 3}, {4, 5}}, {0, 1, 2, 3, 5, 6});
  graph.fixed = {3};
  const Trajectory solution = random_poses({0, 1, 2, 3, 4, 5}, 2);
  const Trajectory result = fix_gauge(graph, solution);
  for (const Key anchor : {0, 3, 6}) {
    EXPECT_EQ(distance(pose_at(result, anchor), pose_at(graph.vertices, anchor)), 0);
  }
  EXPECT_EQ(distance(pose_at(result, 4), Pose{}), 0);
  EXPECT_THAT(edge_costs(graph, result),
              testing::Pointwise(testing::DoubleNear(1e-12), edge_costs(graph, solution)));
  EXPECT_THAT([&] { fix_gauge(graph, graph.vertices); }, is_refused_with("no pose 4"));
}

TEST(TrajectoryError, IgnoresARigidMoveAndUnmatchedPoses) {
  for (const int dimension : {2, 3}) {
    const Trajectory reference = random_poses({1, 2, 3, 4, 5}, 1, dimension);
    Trajectory estimate = moved(Random(2).pose(dimension, 10), reference);
    estimate.back() = {6, Pose{}};
    const auto zero = testing::DoubleNear(0, 1e-12);
    EXPECT_THAT(trajectory_error(estimate, reference, dimension), FieldsAre(4, zero, zero));
  }
}

TEST(TrajectoryError, MeasuresWhatNoMoveCanUndo) {
  const Trajectory reference{{0, planar_pose(0, 0, 0)}, {1, planar_pose(2, 0, 0)}};
  const Trajectory estimate{{0, planar_pose(0, 0, 0.3)}, {1, planar_pose(0, 3, 0.5)}};
  for (const int dimension : {2, 3}) {
    EXPECT_THAT(trajectory_error(estimate, reference, dimension),
                FieldsAre(2, testing::DoubleNear(0.5, 1e-12), testing::DoubleNear(0.1, 1e-12)));
  }
  EXPECT_THAT([&] { trajectory_error(estimate, {}, 2); }, is_refused_with("in common"));
}

TEST(Random, FollowsTheEngineThatTheStandardFixes) {
  // The standard gives the 10000th number from this seed.
  Random random(5489);
  for (int i = 1; i < 10000; ++i) random.uniform();
  EXPECT_EQ(random.below(kLastKey), 9981545732273789042U);
}

TEST(Random, RotationsAreUniform) {
  constexpr int kSamples = 10000;
  Random random(1);
  Matrix3 spatial = Matrix3::Zero();
  Matrix3 planar = Matrix3::Zero();
  for (int i = 0; i < kSamples; ++i) {
    spatial += random.rotation(3) / kSamples;
    planar += random.rotation(2) / kSamples;
  }
  EXPECT_LT(spatial.norm(), 0.04);
  EXPECT_NEAR(planar(2, 2), 1, 1e-9);
  EXPECT_LT(planar.leftCols<2>().norm(), 0.04);
}

TEST(Gauge, LeavesAloneWhatIsTiedToTheWorld) {
  const Trajectory solution{{0, planar_pose(1, 2, 3)}, {1, planar_pose(4, 5, 6)}};
  const PoseGraph loose{.vertices = {{0, Pose{}}, {1, Pose{}}}, .measurements = {{0, 1}}};
  EXPECT_GT(distance(fix_gauge(loose, solution), solution), 1);
  PoseGraph pinned = loose;
  pinned.fixed = {0, 1};
  EXPECT_EQ(distance(fix_gauge(pinned, solution), solution), 0);
  for (const auto kind : {Measurement::Kind::kPosePrior, Measurement::Kind::kPositionPrior}) {
    PoseGraph located = loose;
    located.measurements.push_back({.from = 1, .to = 1, .kind = kind});
    EXPECT_EQ(distance(fix_gauge(located, solution), solution), 0);
  }
}

TEST(Gauge, AnchorsAPoseAndNeverTurnsAPoint) {
  PoseGraph graph{.vertices = {{0, planar_pose(7, 7, 0)}},
                  .measurements = {{.from = 1, .to = 0, .kind = Measurement::Kind::kLandmark}},
                  .points = {0}};
  const Trajectory solution{{0, planar_pose(0, 2, 0)}, {1, planar_pose(0, 0, std::acos(0))}};
  EXPECT_LT(distance(fix_gauge(graph, solution), {{0, planar_pose(2, 0, 0)}, {1, Pose{}}}), 1e-15);
  graph.fixed = {0};
  EXPECT_LT(
      distance(fix_gauge(graph, solution), {{0, planar_pose(7, 7, 0)}, {1, planar_pose(5, 7, 0)}}),
      1e-14);
}

TEST(Placement, RobotsWithPriorsShareTheWorld) {
  PoseGraph graph{.measurements = {{0, 1}, {1, 2}, {10, 11}, {20, 21}}};
  const std::vector<Trajectory> robots{{{0}, {1}, {2}}, {{10}, {11}}, {{20}, {21}}};
  EXPECT_THAT(find_placement(graph, robots).unplaced, testing::ElementsAre(1, 2));
  for (const Key key : {10, 21}) {
    graph.measurements.push_back({.from = key, .to = key, .kind = Measurement::Kind::kPosePrior});
  }
  EXPECT_THAT(find_placement(graph, robots).unplaced, testing::ElementsAre(0));
}

TEST(Metis, GivesEveryRobotAPoseHoweverFewThereAre) {
  PoseGraph graph;
  for (Key key = 1; key < 24; ++key) graph.measurements.push_back({key % 5 == 0 ? key : 0, key});
  for (int robots = 1; robots <= 24; ++robots) {
    const Ownership ownership = cut_by_metis(graph, robots);
    std::set<MemberId> owners;
    for (const Key key : keys_of(graph)) owners.insert(ownership.owner(key).value());
    EXPECT_EQ(owners.size(), robots);
  }
}

}  // namespace
}  // namespace covey
