#include <gtest/gtest.h>

#include <cmath>

#include "common/graph/cost_terms.h"
#include "common/graph/random.h"
#include "common/graph/trajectory_error.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr CostModel kRobust{.robust = true};

struct Score {
  int false_kept = 0;
  /// Beyond the number that are more than half way to the ceiling at the truth itself.
  int true_rejected = 0;
};

Score score(const Mission& mission, const Result& result) {
  Score found;
  const std::vector<Term> terms =
      cost_terms(mission.graph, result.solution, result.model, result.ownership);
  const std::vector<Term> at_truth =
      cost_terms(mission.graph, mission.ground_truth, result.model, result.ownership);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (!mission.is_outlier[k] && at_truth[k].residual > at_truth[k].ceiling / 2)
      --found.true_rejected;
    if (mission.is_outlier[k] && terms[k].is_kept()) ++found.false_kept;
    if (!mission.is_outlier[k] && !terms[k].is_kept()) ++found.true_rejected;
  }
  return found;
}

class RobustIn : public testing::TestWithParam<int> {
 protected:
  static Mission mission(double outliers, std::uint64_t seed = 1, int poses = 64) {
    return generate_mission({.dimension = GetParam(),
                             .robots = 4,
                             .poses_per_robot = poses,
                             .loop_probability = 0.6,
                             .rotation_noise_degrees = 1,
                             .translation_noise = 0.02,
                             .outlier_fraction = outliers,
                             .seed = seed});
  }
};

TEST(Ceilings, AreChiSquareQuantilesForAllButOneEdgeBetweenConsecutivePoses) {
  PoseGraph graph{.measurements = {{4, 3},
                                   {3, 4},
                                   {3, 5},
                                   {4, 9},
                                   {5, 9},
                                   {.from = 3, .to = 3, .kind = Measurement::Kind::kPosePrior}}};
  std::vector<double> found = ceilings(graph, kRobust);
  EXPECT_TRUE(std::isinf(found[0]) && std::isinf(found[4]) && std::isinf(found[5]));
  EXPECT_FALSE(std::isinf(found[3]));
  EXPECT_FALSE(std::isinf(ceilings(graph, kRobust, Ownership({{0, 5, 0}, {6, 9, 1}}))[4]));
  EXPECT_NEAR(found[1], 16.8119, 1e-4);
  EXPECT_NEAR(found[2], 16.8119, 1e-4);
  graph.dimension = 2;
  EXPECT_NEAR(ceilings(graph, kRobust)[2], 11.3449, 1e-4);
  EXPECT_NEAR(ceilings(graph, {.rotations_only = true, .robust = true, .inlier_angle = 60})[2], 2,
              1e-12);
}

TEST_P(RobustIn, MostLoopClosuresMayBeFalse) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Mission made = mission(0.7, seed);
    const Result result = solve_in_process(made.graph, 4, {.model = kRobust});
    EXPECT_EQ(result.report.outcome.status, Status::kCertified) << result.report.outcome.reason;
    EXPECT_EQ(score(made, result).false_kept, 0);
    EXPECT_LE(score(made, result).true_rejected, 0);
  }
}

TEST_P(RobustIn, IdsNeedNotStepByOne) {
  Mission made = mission(0.5);
  const auto spread = [](Key& key) { key = 100 * key + key % 7; };
  for (Measurement& edge : made.graph.measurements) {
    spread(edge.from);
    spread(edge.to);
  }
  made.graph.vertices.clear();
  for (Vertex& vertex : made.ground_truth) spread(vertex.key);
  const Result result = solve_in_process(made.graph, 4, {.model = kRobust});
  EXPECT_EQ(result.report.outcome.status, Status::kCertified) << result.report.outcome.reason;
  EXPECT_EQ(score(made, result).false_kept, 0);
  EXPECT_LE(score(made, result).true_rejected, 0);
}

TEST_P(RobustIn, TheCertificateIsThatOfTheKeptEdges) {
  const Mission made = mission(0.4);
  const Result result = solve_in_process(made.graph, 4, {.model = kRobust});
  PoseGraph kept{.dimension = GetParam()};
  double penalty = 0;
  auto edge = made.graph.measurements.begin();
  for (const Term& term : cost_terms(made.graph, result.solution, kRobust)) {
    if (term.is_kept()) kept.measurements.push_back(*edge);
    penalty += term.is_kept() ? 0 : term.ceiling;
    ++edge;
  }
  const double optimum = solve_in_process(kept, 1).report.cost + penalty;
  EXPECT_NEAR(result.report.cost, optimum, 1e-6 * optimum);
  EXPECT_LE(result.report.outcome.lower_bound, optimum);
  EXPECT_GE(result.report.outcome.lower_bound, optimum * (1 - 1e-5));
  EXPECT_NE(result.report.outcome.reason.find("kept edges only"), std::string::npos);
}

TEST_P(RobustIn, ACleanGraphKeepsItsLoopClosures) {
  for (const MissionKind kind : {MissionKind::kGrid, MissionKind::kCity}) {
    const Mission made = generate_mission(
        {.kind = kind, .dimension = GetParam(), .robots = 4, .poses_per_robot = 400});
    const LoopClosures loops = solve_in_process(made.graph, 4, {.model = kRobust})
                                   .report.loop_closures.value_or(LoopClosures{});
    EXPECT_GT(loops.total, 50);
    EXPECT_GE(loops.kept * 100, loops.total * 98);
  }
}

TEST_P(RobustIn, EveryMethodRejectsTheFalseOnes) {
  const Mission made = mission(0.3, 1, 27);
  for (const Method method : {Method::kRbcd, Method::kAcceleratedRbcd, Method::kAsapp,
                              Method::kTwoStage, Method::kRsPs}) {
    const Result result = solve_in_process(
        made.graph, 4, {.method = method, .gap = 1e-3, .rate = 1e4, .model = kRobust});
    EXPECT_EQ(score(made, result).false_kept, 0) << static_cast<int>(method);
    EXPECT_LE(score(made, result).true_rejected, 0) << static_cast<int>(method);
  }
}

/// A false rotation may happen to be right, so the test checks the result's error.
TEST_P(RobustIn, RotationsAloneAreAveragedRobustly) {
  const Mission made = mission(0.3);
  const auto error = [&](Method method, const CostModel& model) {
    const Result result = solve_in_process(
        made.graph, 4, {.method = method, .certify = Certify::kNone, .model = model});
    return trajectory_error(result.solution, made.ground_truth, GetParam()).rotation_rmse;
  };
  EXPECT_GT(error(Method::kLaplacian, {}), 0.15);
  for (const Method method : {Method::kLaplacian, Method::kRs, Method::kPrimalDual})
    EXPECT_LT(error(method, kRobust), 0.04);
}

/// All that ties the second robot to the first is false, and no two of those edges agree.
TEST_P(RobustIn, RejectionMaySplitTheGraph) {
  PoseGraph graph{.dimension = GetParam()};
  Random random(1);
  for (const Key first : {0, 100}) {
    for (Key key = first; key < first + 9; ++key)
      graph.measurements.push_back({key, key + 1, planar_pose(1, 0, 0), 1e4, 1e4});
    graph.measurements.push_back({first, first + 9, planar_pose(9.01, 0, 0), 1e4, 1e4});
  }
  for (Key key = 0; key < 6; ++key)
    graph.measurements.push_back({key, 109 - key, random.pose(GetParam(), 20), 1e4, 1e4});
  for (const Method method : {Method::kNewton, Method::kAcceleratedRbcd}) {
    const Report report =
        solve_in_process(graph, 2,
                         {.method = method, .certify = Certify::kCholesky, .model = kRobust})
            .report;
    EXPECT_EQ(report.outcome.status, Status::kCertified) << report.outcome.reason;
    EXPECT_LE(report.loop_closures.value_or(LoopClosures{}).kept, 3);
    EXPECT_GE(report.loop_closures.value_or(LoopClosures{}).kept, 2);
  }
}

TEST_P(RobustIn, ItGoesWithPriorsAndFullNoise) {
  Mission made = mission(0.4);
  for (const Key key : {5, 100, 250}) {
    made.graph.measurements.push_back({.from = key,
                                       .to = key,
                                       .relative = made.ground_truth[key].pose,
                                       .kappa = 100,
                                       .tau = 100,
                                       .kind = Measurement::Kind::kPosePrior});
    made.is_outlier.push_back(false);
  }
  const Result result =
      solve_in_process(made.graph, 4, {.model = {.noise = Noise::kFull, .robust = true}});
  EXPECT_EQ(score(made, result).false_kept, 0);
  EXPECT_LE(score(made, result).true_rejected, 0);
  EXPECT_LT(
      (result.solution[180].pose.translation - made.ground_truth[180].pose.translation).norm(),
      0.5);
}

INSTANTIATE_TEST_SUITE_P(Dimension, RobustIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
