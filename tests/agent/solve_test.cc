#include <gtest/gtest.h>

#include <cmath>

#include "common/graph/cost.h"
#include "common/graph/random.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

/// Expects a proof, and returns the cost.
double certified_cost(const PoseGraph& graph, int robots, const SolveOptions& options = {}) {
  const Report report = solve_in_process(graph, robots, options).report;
  EXPECT_EQ(report.outcome.status, Status::kCertified) << report.outcome.reason;
  return report.cost;
}

class SolveIn : public testing::TestWithParam<int> {
 protected:
  static PoseGraph mission(std::uint64_t seed = 1) {
    return generate_mission(
               {.dimension = GetParam(), .robots = 4, .poses_per_robot = 27, .seed = seed})
        .graph;
  }
};

/// On a ring of pure rotations the optimum spreads the error evenly (Moreira and others, 2021).
TEST_P(SolveIn, ARingReachesItsClosedForm) {
  constexpr Key kPoses = 30;
  constexpr double kMismatch = 2.5;
  PoseGraph ring{.dimension = GetParam()};
  Random random(1);
  Pose so_far;
  for (Key key = 0; key + 1 < kPoses; ++key) {
    ring.measurements.push_back({key, key + 1, {random.rotation(GetParam())}});
    so_far = so_far * ring.measurements.back().relative;
  }
  ring.measurements.push_back({0, kPoses - 1, so_far * planar_pose(0, 0, kMismatch)});
  const double optimum = kPoses * 4 * (1 - std::cos(kMismatch / kPoses));
  EXPECT_NEAR(certified_cost(ring, 5), optimum, 1e-7 * optimum);
}

TEST_P(SolveIn, EveryStartLeadsToTheOptimum) {
  const double optimum = certified_cost(mission(), 1);
  for (const Init init : {Init::kTwoStage, Init::kChordal, Init::kTree, Init::kInput}) {
    EXPECT_NEAR(certified_cost(mission(), 4, {.init = init}), optimum, 1e-6 * optimum);
  }
}

TEST_P(SolveIn, ShuffledKeysChangeNothing) {
  PoseGraph graph = mission();
  const double optimum = certified_cost(graph, 1);
  Random random(2);
  std::vector<Key> renamed(graph.vertices.size());
  for (Key& key : renamed) key = random.below(Key{1} << 63) * 2;
  graph.vertices.clear();
  for (Measurement& edge : graph.measurements) {
    edge.from = renamed[edge.from];
    edge.to = renamed[edge.to];
  }
  EXPECT_NEAR(certified_cost(graph, 7), optimum, 1e-6 * optimum);
}

TEST_P(SolveIn, ComponentsLonePosesAndSelfEdgesAddUp) {
  // Two graphs interleaved, so that every robot holds parts of both, and one that a robot has
  // alone.
  PoseGraph graph{.dimension = GetParam(), .vertices = {{5000, {}}}};
  double optimum = 0;
  for (Key part = 0; part < 3; ++part) {
    optimum += certified_cost(mission(part), 1);
    const auto rename = [&](Key key) { return part < 2 ? 2 * key + part : 1000 + key; };
    for (Measurement edge : mission(part).measurements) {
      edge.from = rename(edge.from);
      edge.to = rename(edge.to);
      graph.measurements.push_back(edge);
    }
  }
  graph.measurements.push_back({7, 7, planar_pose(3, 0, 0)});
  for (const int robots : {1, 3, 10}) {
    EXPECT_NEAR(certified_cost(graph, robots), optimum + 9, 1e-6 * optimum);
  }
}

TEST_P(SolveIn, AGraphThatFitsExactlyIsCertifiedAtZero) {
  PoseGraph chain = mission();
  std::erase_if(chain.measurements,
                [](const Measurement& edge) { return edge.to != edge.from + 1; });
  EXPECT_LT(certified_cost(chain, 4), 1e-12);
  EXPECT_LT(certified_cost(lattice(8, 8, GetParam()).graph, 4), 1e-12);
}

TEST_P(SolveIn, AnInputFarFromTheOriginIsNoHarder) {
  PoseGraph graph = mission();
  const double optimum = certified_cost(graph, 1);
  for (Vertex& vertex : graph.vertices) vertex.pose.translation += Vector3(5e5, 4e6, 0);
  EXPECT_NEAR(certified_cost(graph, 4, {.init = Init::kInput}), optimum, 1e-6 * optimum);
}

TEST_P(SolveIn, ClusteredSummariesReachTheSameOptimum) {
  PoseGraph graph = lattice(18, 70, GetParam()).graph;
  Trajectory noise(graph.measurements.size());
  noise = perturbed(noise, GetParam(), 0.05, 1);
  for (std::size_t k = 0; k < noise.size(); ++k) {
    graph.measurements[k].relative = graph.measurements[k].relative * noise[k].pose;
  }
  const double optimum = certified_cost(graph, 1);
  EXPECT_NEAR(certified_cost(graph, 3), optimum, 1e-6 * optimum);
}

TEST_P(SolveIn, AVeryStiffGraphIsNotLostInSinglePrecision) {
  const PoseGraph graph = generate_mission({.kind = MissionKind::kCity,
                                            .dimension = GetParam(),
                                            .robots = 4,
                                            .poses_per_robot = 30,
                                            .rotation_noise_degrees = 0.1,
                                            .translation_noise = 1e-8})
                              .graph;
  const double alone = solve_in_process(graph, 1, {.certify = Certify::kNone}).report.cost;
  EXPECT_NEAR(solve_in_process(graph, 4, {.certify = Certify::kNone}).report.cost, alone,
              1e-4 * alone);
}

TEST_P(SolveIn, AWideGapIsCertifiedToo) { certified_cost(mission(), 4, {.gap = 0.9}); }

TEST_P(SolveIn, AGapBelowRoundingErrorIsNotClaimed) {
  PoseGraph graph = mission();
  for (Measurement& edge : graph.measurements) {
    edge.kappa *= 1e9;
    edge.tau *= 1e9;
  }
  const Report report = solve_in_process(graph, 4, {.gap = 1e-15}).report;
  EXPECT_EQ(report.outcome.status, Status::kConverged);
  EXPECT_NE(report.outcome.reason.find("rounding"), std::string::npos) << report.outcome.reason;
}

TEST_P(SolveIn, EachAllowedIterationHelps) {
  const PoseGraph graph = mission();
  double before = cost(graph, graph.vertices);
  for (const int limit : {1, 2}) {
    const Report report = solve_in_process(graph, 4, {.max_iterations = limit}).report;
    EXPECT_EQ(report.outcome.status, Status::kStopped);
    EXPECT_EQ(report.iterations, limit);
    EXPECT_LT(report.cost, before);
    before = report.cost;
  }
}

INSTANTIATE_TEST_SUITE_P(Dimension, SolveIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
