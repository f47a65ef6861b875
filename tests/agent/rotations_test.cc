#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <cmath>

#include "agent/linear/team_solver.h"
#include "common/base/errors.h"
#include "common/graph/cost.h"
#include "common/graph/cost_terms.h"
#include "common/graph/random.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/dense.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr std::array kAveragers{Method::kLaplacian, Method::kRs, Method::kPrimalDual};

Report certified(const PoseGraph& graph, int robots, const SolveOptions& options) {
  Report report = solve_in_process(graph, robots, options, Topology::kServer).report;
  EXPECT_EQ(report.outcome.status, Status::kCertified) << report.outcome.reason;
  return report;
}

class RotationsIn : public testing::TestWithParam<int> {
 protected:
  static PoseGraph mission(std::uint64_t seed = 1) {
    return generate_mission({.dimension = GetParam(),
                             .robots = 4,
                             .poses_per_robot = 27,
                             .rotation_noise_degrees = 8,
                             .seed = seed})
        .graph;
  }

  /// Random rotations, in a ring that fails to close by `mismatch`. Some edges point backwards.
  static PoseGraph ring(Key poses, double mismatch) {
    PoseGraph graph{.dimension = GetParam()};
    Random random(1);
    Pose so_far;
    for (Key key = 0; key + 1 < poses; ++key) {
      const Pose step{random.rotation(GetParam())};
      graph.measurements.push_back(key % 3 == 0 ? Measurement{key + 1, key, inverse(step)}
                                                : Measurement{key, key + 1, step});
      so_far = so_far * step;
    }
    graph.measurements.push_back({0, poses - 1, so_far * planar_pose(0, 0, mismatch)});
    return graph;
  }
};

/// The error of the team's solve of a Laplacian system, in the norm of the matrix.
double laplacian_error(double epsilon) {
  const Mission mission = lattice(30, 30, 2);
  const auto weight = [](Key a, Key b) { return 2 + std::sin(static_cast<double>(a * b)); };
  const Index poses = std::ssize(mission.ground_truth);
  Matrix laplacian = Matrix::Zero(poses, poses);
  for (const Measurement& edge : mission.graph.measurements) {
    const std::array ends{static_cast<Index>(edge.from), static_cast<Index>(edge.to)};
    laplacian(ends, ends) += weight(edge.from, edge.to) * Matrix{{1, -1}, {-1, 1}};
  }
  const Matrix truth = Matrix::NullaryExpr(
      poses, 2, [](Index i, Index j) { return std::sin(static_cast<double>(i * i + j)); });
  const Matrix b = laplacian * truth;

  Matrix error = -truth;
  in_each_robot(mission.graph, 3, mission.ground_truth, [&](const AgentContext& agent, Poses&) {
    const std::vector<Key>& keys = agent.graph.keys;
    std::vector<double> weights;
    weights.reserve(agent.graph.edges.size());
    for (const Edge& edge : agent.graph.edges)
      weights.push_back(weight(keys[edge.from], keys[edge.to]));
    TeamSolver solver(agent, Slot::kMethod, 1);
    solver.use_double_precision();
    solver.set_laplacian(weights, {epsilon, 7});
    const Matrix x = solver.solve(b(keys, Eigen::all), {}).x;
    for (int pose = 0; pose < agent.graph.own; ++pose)
      error.row(static_cast<Index>(keys[pose])) += x.row(pose);
  });
  // Without its mean, which the matrix is blind to, the error's energy is no difference of large
  // terms.
  error.rowwise() -= error.colwise().mean().eval();
  return std::sqrt(error.cwiseProduct(laplacian * error).sum() / truth.cwiseProduct(b).sum());
}

TEST(Laplacian, EpsilonZeroIsTheCentralSolve) { EXPECT_LT(laplacian_error(0), 1e-12); }

TEST(Laplacian, ASparsifiedSolveIsNearIt) {
  const double error = laplacian_error(1.5);
  EXPECT_GT(error, 1e-4);
  EXPECT_LT(error, 0.2);
}

TEST(Laplacian, ALargerEpsilonUploadsLessForTheSameAnswer) {
  const PoseGraph graph =
      generate_mission({.robots = 2, .poses_per_robot = 512, .loop_probability = 1}).graph;
  const Report exact = certified(graph, 2, {.method = Method::kLaplacian, .epsilon = 0});
  const Report sparse = certified(graph, 2, {.method = Method::kLaplacian});
  EXPECT_NEAR(sparse.cost, exact.cost, 1e-7 * exact.cost);
  EXPECT_EQ(exact.sparsity.share(), 1);
  EXPECT_LT(sparse.sparsity.share(), 0.8);
  EXPECT_LT(sparse.phases[1].uploaded, exact.phases[1].uploaded / 2);
}

TEST_P(RotationsIn, AllMethodsAgreeWithADenseCertificate) {
  PoseGraph turns = mission();
  for (Measurement& edge : turns.measurements) edge.relative.translation.setZero();
  const double optimum = certified(turns, 1, {}).cost;
  for (const Method method : kAveragers) {
    for (const int robots : {1, 2, 7}) {
      const Result result = solve_in_process(mission(), robots, {.method = method, .gap = 1e-8});
      EXPECT_EQ(result.report.outcome.status, Status::kCertified);
      EXPECT_NEAR(result.report.cost, optimum, 1e-7 * optimum);
      EXPECT_NEAR(cost(turns, result.solution), result.report.cost, 1e-12 * optimum);
      if (robots == 2) {
        EXPECT_GT(least_eigenvalue(turns, result.solution), -1e-6);
      }
    }
  }
}

/// With no certificate, nothing can come after the method to mend its result.
TEST_P(RotationsIn, EachComponentIsSolvedByTheMethodItself) {
  PoseGraph both = mission(1);
  const double optimum = certified(both, 1, {.method = Method::kLaplacian}).cost +
                         certified(mission(2), 1, {.method = Method::kLaplacian}).cost;
  for (Measurement edge : mission(2).measurements) {
    edge.from += 1000;
    edge.to += 1000;
    both.measurements.push_back(edge);
  }
  both.vertices.push_back({5000, {}});
  for (const Method method : kAveragers) {
    for (const int robots : {1, 5}) {
      EXPECT_NEAR(
          solve_in_process(both, robots, {.method = method, .certify = Certify::kNone}).report.cost,
          optimum, 1e-6 * optimum);
    }
  }
}

TEST_P(RotationsIn, ACycleIsSolvedInOneIteration) {
  constexpr Key kPoses = 200;
  for (const double mismatch : {0.3, -3.0}) {
    const double optimum = kPoses * 8 * std::pow(std::sin(mismatch / kPoses / 2), 2);
    for (const int robots : {1, 2, 5}) {
      const Report formula = certified(ring(kPoses, mismatch), robots, {.method = Method::kCycle});
      const Report spectral =
          certified(ring(kPoses, mismatch), robots, {.method = Method::kPrimalDual});
      EXPECT_NEAR(formula.cost, optimum, 1e-11 * optimum);
      EXPECT_NEAR(spectral.cost, optimum, 1e-7 * optimum);
      EXPECT_EQ(formula.iterations, 1);
      EXPECT_EQ(spectral.iterations, 1);
    }
  }
}

/// Springs in series.
TEST_P(RotationsIn, AWeightedCycleHasAClosedFormInTheGeodesicDistance) {
  PoseGraph graph = ring(8, 2);
  double compliance = 0;
  for (Measurement& edge : graph.measurements) {
    edge.kappa = 1 + static_cast<double>(edge.to);
    compliance += 1 / edge.kappa;
  }
  for (const Method method : {Method::kCycle, Method::kLaplacian}) {
    const Report report =
        certified(graph, 3, {.method = method, .model = {.distance = Distance::kGeodesic}});
    EXPECT_NEAR(report.cost, 2 * 2 * 2 / compliance, 1e-7);
    EXPECT_LE(report.outcome.lower_bound, 2 * 2 * 2 / compliance);
  }
  EXPECT_NEAR(certified(graph, 3, {.method = Method::kCycle}).cost,
              certified(graph, 3, {.method = Method::kRs}).cost, 1e-6);
}

TEST_P(RotationsIn, OnlyOneCycleHasTheClosedForm) {
  EXPECT_THROW(solve_in_process(mission(), 2, {.method = Method::kCycle}), InputError);
  PoseGraph two = ring(5, 1);
  for (const Measurement& edge : ring(5, 1).measurements)
    two.measurements.push_back({edge.from + 9, edge.to + 9});
  EXPECT_THROW(solve_in_process(two, 2, {.method = Method::kCycle}), InputError);
}

TEST_P(RotationsIn, LandmarksPriorsAndSecondFixedPosesAreIgnored) {
  PoseGraph graph = ring(10, 1);
  const double optimum = certified(graph, 1, {.method = Method::kCycle}).cost;
  for (const Key observer : {1, 8})
    graph.measurements.push_back(
        {.from = observer, .to = 20, .kappa = 0, .kind = Measurement::Kind::kLandmark});
  graph.measurements.push_back({.from = 4, .to = 4, .kind = Measurement::Kind::kPosePrior});
  graph.points = {20};
  graph.vertices = {{3, planar_pose(0, 0, 1)}, {7, planar_pose(0, 0, 2)}};
  graph.fixed = {3, 7};
  for (const Method method : {Method::kLaplacian, Method::kPrimalDual, Method::kCycle}) {
    const Result result = solve_in_process(graph, 3, {.method = method});
    EXPECT_EQ(result.report.outcome.status, Status::kCertified);
    EXPECT_NEAR(result.report.cost, optimum, 1e-6 * optimum);
    EXPECT_EQ(result.solution[3].pose.rotation, graph.vertices[0].pose.rotation);
  }
}

TEST_P(RotationsIn, PrimalDualEndsAtTheOptimumOfAnUnevenCycle) {
  PoseGraph graph = ring(12, 2.8);
  for (Measurement& edge : graph.measurements) edge.kappa = std::pow(10.0, edge.to % 4);
  const double optimum = certified(graph, 1, {.method = Method::kLaplacian}).cost;
  EXPECT_NEAR(solve_in_process(graph, 2, {.method = Method::kPrimalDual, .certify = Certify::kNone})
                  .report.cost,
              optimum, 1e-5 * optimum);
}

TEST(Rotations, ATwistedRingIsNeverCertified) {
  const PoseGraph ring = twisted_ring(20, 2);
  const double optimum = 20 * 4 * (1 - std::cos(0.01));
  for (const Method method : {Method::kLaplacian, Method::kRs}) {
    const Report report = certified(ring, 3, {.method = method, .init = Init::kInput});
    EXPECT_NEAR(report.cost, optimum, 1e-5 * optimum);
    EXPECT_GT(report.outcome.rank, 2);
  }
  const Report stuck = solve_in_process(ring, 3,
                                        {.method = Method::kLaplacian,
                                         .init = Init::kInput,
                                         .model = {.distance = Distance::kGeodesic}})
                           .report;
  EXPECT_EQ(stuck.outcome.status, Status::kConverged);
  EXPECT_LE(stuck.outcome.lower_bound, 20 * 2 * 0.01 * 0.01);
}

TEST_P(RotationsIn, TwoStageFindsTheBestTranslationsForTheBestRotations) {
  const PoseGraph graph = mission();
  const Result result = solve_in_process(graph, 4, {.method = Method::kTwoStage});
  EXPECT_EQ(result.report.outcome.status, Status::kConverged);
  const double turns = certified(graph, 1, {.method = Method::kRs}).cost;
  EXPECT_NEAR(cost(graph, result.solution, {.rotations_only = true}), turns, 1e-7 * turns);

  const Index poses = std::ssize(result.solution);
  Matrix laplacian = Matrix::Zero(poses, poses);
  Matrix pull = Matrix::Zero(poses, 3);
  for (const Measurement& edge : graph.measurements) {
    const std::array ends{static_cast<Index>(edge.from), static_cast<Index>(edge.to)};
    const Vector3 arm = result.solution[edge.from].pose.rotation * edge.relative.translation;
    laplacian(ends, ends) += edge.tau * Matrix{{1, -1}, {-1, 1}};
    pull(ends, Eigen::all) += edge.tau * Eigen::Vector2d(-1, 1) * arm.transpose();
  }
  laplacian(0, 0) *= 2;
  const Matrix best = laplacian.llt().solve(pull);
  Trajectory dense = result.solution;
  for (Index pose = 0; pose < poses; ++pose) dense[pose].pose.translation = best.row(pose);
  EXPECT_NEAR(result.report.cost, cost(graph, dense), 1e-7 * result.report.cost);
}

TEST_P(RotationsIn, RsPsReachesTheOptimumWithNoHelp) {
  const double optimum = certified(mission(), 1, {}).cost;
  const Report report =
      solve_in_process(mission(), 4, {.method = Method::kRsPs, .certify = Certify::kNone}).report;
  EXPECT_NEAR(report.cost, optimum, 1e-6 * optimum);
  EXPECT_LT(report.iterations, 60);
}

/// The sine makes one step of RS exact on a single edge, where an angle would fall short.
TEST_P(RotationsIn, RsStepsByTheSine) {
  const PoseGraph pair{.dimension = GetParam(),
                       .vertices = {{0, {}}, {1, planar_pose(0, 0, 1.2)}},
                       .measurements = {{0, 1}}};
  const auto after_one = [&](Method method) {
    return solve_in_process(pair, 1, {.method = method, .init = Init::kInput, .max_iterations = 1})
        .report.cost;
  };
  EXPECT_LT(after_one(Method::kRs), 1e-20);
  EXPECT_NEAR(after_one(Method::kLaplacian), 4 - 4 * std::cos(1.2 - std::sin(1.2)), 1e-12);
}

TEST_P(RotationsIn, ScaledNoiseScalesTheErrors) {
  const Mission made =
      generate_mission({.dimension = GetParam(), .robots = 2, .poses_per_robot = 8});
  const PoseGraph louder = scale_noise(made.graph, made.ground_truth, 3).graph;
  const auto parts = [&](const PoseGraph& graph) {
    return std::pair(
        cost(graph, made.ground_truth, {.rotations_only = true, .distance = Distance::kGeodesic}),
        cost(graph, made.ground_truth) - cost(graph, made.ground_truth, {.rotations_only = true}));
  };
  EXPECT_NEAR(parts(louder).first, 9 * parts(made.graph).first, 1e-8);
  EXPECT_NEAR(parts(louder).second, 9 * parts(made.graph).second, 1e-8);
  EXPECT_THROW(scale_noise(made.graph, made.ground_truth, -1), InputError);
}

INSTANTIATE_TEST_SUITE_P(Dimension, RotationsIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
