#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <tuple>

#include "agent/relaxation/quadratic.h"
#include "agent/relaxation/rounding.h"
#include "common/graph/cost.h"
#include "common/graph/partition.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

class RelaxationIn : public testing::TestWithParam<int> {
 protected:
  Lifted retracted(Lifted x) const {
    project_to_manifold(graph_, x, 0, graph_.size());
    return x;
  }

  Mission mission_ = generate_mission({.dimension = GetParam(), .robots = 3, .poses_per_robot = 9});
  LocalGraph graph_{make_shares(mission_.graph, cut_into_runs(mission_.graph, 1), 1).front()};
};

TEST_P(RelaxationIn, ProjectionGivesThePolarFactor) {
  const Index d = GetParam();
  for (const Index rank : {d, Index{5}}) {
    const Matrix any = 100 * random_columns(graph_, rank, 1);
    const Lifted x = retracted(any);
    for (Index row = 0; row < x.rows(); row += d + 1) {
      // Orthonormal, and what is left over is symmetric with a positive diagonal.
      const Matrix y = x.middleRows(row, d);
      const Matrix rest = any.middleRows(row, d).lazyProduct(y.transpose());
      EXPECT_TRUE(y.lazyProduct(y.transpose()).isIdentity(1e-9));
      EXPECT_TRUE(rest.isApprox(rest.transpose(), 1e-9));
      EXPECT_GT(rest.diagonal().minCoeff(), 0);
      EXPECT_EQ(x.row(row + d), any.row(row + d));
    }
  }
}

TEST_P(RelaxationIn, GradientAndHessianMatchFiniteDifferences) {
  constexpr double kStep = 1e-4;
  const Lifted x = retracted(random_columns(graph_, 5, 1));
  Matrix v = random_columns(graph_, 5, 2);
  project_to_tangent(graph_, x, v);
  const auto cost_at = [&](double t) { return multiply(graph_, retracted(x + t * v)).counted; };

  const Linearisation here(graph_, x);
  const double slope = (cost_at(kStep) - cost_at(-kStep)) / (2 * kStep);
  const double curvature = (cost_at(kStep) - 2 * cost_at(0) + cost_at(-kStep)) / (kStep * kStep);
  EXPECT_NEAR(own_dot(graph_, here.gradient, v), slope, 1e-5 * std::abs(slope));
  EXPECT_NEAR(2 * own_dot(graph_, multiply_dual(graph_, here.lambda, v), v), curvature,
              1e-5 * std::abs(curvature));
}

TEST_P(RelaxationIn, RoundingRecoversPosesFromAnyPlane) {
  const Matrix plane = retracted(random_columns(graph_, 6, 3)).topRows(GetParam());
  const auto round_trip = [&](const AgentContext& agent, Poses& poses) {
    poses = round_as_team(agent, lift(agent.graph, poses, GetParam()).lazyProduct(plane));
  };
  const double expected = cost(mission_.graph, mission_.ground_truth);
  for (const SolveOptions& options : {SolveOptions{}, kAmongPeers}) {
    const Trajectory rounded =
        in_each_robot(mission_.graph, 5, mission_.ground_truth, round_trip, options);
    EXPECT_NEAR(cost(mission_.graph, rounded), expected, 1e-9 * expected);
  }
}

TEST_P(RelaxationIn, ALooseRelaxationGivesABoundAndNoClaim) {
  const PoseGraph graph = generate_mission({.dimension = GetParam(),
                                            .robots = 3,
                                            .poses_per_robot = 12,
                                            .loop_probability = 0.7,
                                            .outlier_fraction = 0.5})
                              .graph;
  const Report newton = solve_in_process(graph, 3).report;
  const Report rbcd =
      solve_in_process(graph, 3,
                       {.method = Method::kAcceleratedRbcd, .certify = Certify::kCholesky})
          .report;
  for (const Report& report : {newton, rbcd}) {
    EXPECT_EQ(report.outcome.status, Status::kConverged);
    EXPECT_THAT(report.outcome.reason, testing::HasSubstr("not tight"));
    EXPECT_LT(report.outcome.lower_bound, std::min(newton.cost, rbcd.cost) * (1 - 1e-4));
    EXPECT_GT(report.outcome.lower_bound, report.cost / 2);
  }
  const Outcome power =
      solve_in_process(graph, 3, {.method = Method::kAcceleratedRbcd}).report.outcome;
  EXPECT_EQ(power.status, Status::kConverged);
  EXPECT_FALSE(power.lower_bound);
}

TEST_P(RelaxationIn, AnExactFitIsFoundFromRandomStarts) {
  PoseGraph ring = twisted_ring(20, GetParam());
  for (Measurement& edge : ring.measurements)
    edge.relative = planar_pose(1, 0, 2 * std::numbers::pi / 20);
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Report report = solve_in_process(ring, 3, {.init = Init::kRandom, .seed = seed}).report;
    EXPECT_EQ(report.outcome.status, Status::kCertified) << seed << ": " << report.outcome.reason;
    EXPECT_LT(report.cost, 1e-12);
  }
  const SolveOptions alone{.method = Method::kAcceleratedRbcd, .init = Init::kRandom};
  EXPECT_LT(solve_in_process(ring, 1, alone).report.cost, 1e-12);
}

INSTANTIATE_TEST_SUITE_P(Dimension, RelaxationIn, testing::Values(2, 3));

class Staircase : public testing::TestWithParam<std::tuple<Method, Certify>> {};

TEST_P(Staircase, ClimbsOutOfALocalMinimum) {
  constexpr Key kPoses = 24;
  const auto [method, certify] = GetParam();
  const PoseGraph ring = twisted_ring(kPoses, 2);
  const double optimum = kPoses * 4 * (1 - std::cos(0.01));
  SolveOptions options{
      .method = method, .init = Init::kInput, .certify = Certify::kNone, .rank = 2};
  ASSERT_GT(solve_in_process(ring, 4, options).report.cost, 100 * optimum);

  options.certify = certify;
  const Report report = solve_in_process(ring, 4, options).report;
  EXPECT_EQ(report.outcome.status,
            certify == Certify::kPower ? Status::kVerified : Status::kCertified)
      << report.outcome.reason;
  EXPECT_GT(report.outcome.rank, 2);
  EXPECT_NEAR(report.cost, optimum, 1e-4 * optimum);
}

INSTANTIATE_TEST_SUITE_P(EveryPair, Staircase,
                         testing::Combine(testing::Values(Method::kNewton, Method::kRbcd,
                                                          Method::kAcceleratedRbcd, Method::kAsapp),
                                          testing::Values(Certify::kCholesky, Certify::kPower)));

}  // namespace
}  // namespace covey
