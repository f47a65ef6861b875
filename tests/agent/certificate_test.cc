#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <limits>
#include <numbers>

#include "agent/certificate/certify.h"
#include "common/geometry/rotation.h"
#include "common/graph/cost.h"
#include "deploy/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr double kGap = 1e-5;

/// Leaves the polished estimate in place.
Certificate certify_as_team(const PoseGraph& graph, int robots, Trajectory& estimate,
                            double gap = kGap) {
  Certificate certificate;
  estimate = in_each_robot(graph, robots, estimate, [&](const Robot& robot, Poses& poses) {
    TranslationSolver translations(robot);
    const Certificate found = certify(robot, translations, gap, poses);
    if (robot.graph.rank == 0) certificate = found;
  });
  return certificate;
}

/// The least eigenvalue of the certificate's matrix with the translations eliminated, by dense
/// algebra from the cost's definition. Keys must count from 0.
double least_eigenvalue(const PoseGraph& graph, const Trajectory& estimate) {
  const Index d = graph.dimension;
  const Index n = std::ssize(estimate);
  Matrix q = Matrix::Zero(n * (d + 1), n * (d + 1));
  for (const Measurement& edge : graph.measurements) {
    const auto i = static_cast<Index>(edge.from);
    const auto j = static_cast<Index>(edge.to);
    Matrix errors = Matrix::Zero(q.rows(), d + 1);
    errors.block(j * d, 0, d, d).setIdentity();
    errors.block(i * d, 0, d, d) = -edge.relative.rotation.topLeftCorner(d, d);
    errors.block(i * d, d, d, 1) = -edge.relative.translation.head(d);
    errors(n * d + j, d) = 1;
    errors(n * d + i, d) = -1;
    errors.leftCols(d) *= std::sqrt(edge.kappa);
    errors.col(d) *= std::sqrt(edge.tau);
    q += errors.lazyProduct(errors.transpose());
  }
  const Matrix coupling = q.block(n * d, 0, n - 1, n * d);
  const Matrix eliminated = q.block(n * d, n * d, n - 1, n - 1).llt().solve(coupling);
  Matrix s = q.topLeftCorner(n * d, n * d) - coupling.transpose().lazyProduct(eliminated);

  Matrix rotations(d, n * d);
  for (Index i = 0; i < n; ++i) {
    rotations.middleCols(i * d, d) = estimate[i].pose.rotation.topLeftCorner(d, d);
  }
  const Matrix pull = rotations.lazyProduct(s);
  for (Index i = 0; i < n; ++i) {
    const Matrix product =
        rotations.middleCols(i * d, d).transpose().lazyProduct(pull.middleCols(i * d, d));
    s.block(i * d, i * d, d, d) -= (product + product.transpose()) / 2;
  }
  return Eigen::SelfAdjointEigenSolver<Matrix>(s, Eigen::EigenvaluesOnly).eigenvalues()(0);
}

class CertificateIn : public testing::TestWithParam<int> {};

TEST_P(CertificateIn, AgreesWithDenseEigenvaluesAndNeverOverstates) {
  int proved = 0;
  int refused = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    const PoseGraph graph =
        generate_mission({.dimension = GetParam(),
                          .robots = 3,
                          .poses_per_robot = 8,
                          .loop_probability = 0.6,
                          .rotation_noise_degrees = 3.0 * static_cast<double>(seed + 1),
                          .seed = seed})
            .graph;
    std::vector<Trajectory> estimates;
    double optimum = std::numeric_limits<double>::infinity();
    for (const Init init : {Init::kAuto, Init::kChordal, Init::kRandom, Init::kInput}) {
      const Result result = solve_in_process(
          graph, 1, {.init = init, .certify = Certify::kNone, .gap = 1e-9, .seed = seed});
      optimum = std::min(optimum, result.report.cost);
      estimates.push_back(result.solution);
    }
    for (const double size : {1e-5, 1e-3, 1e-1}) {
      estimates.push_back(perturbed(estimates.front(), GetParam(), size, seed));
    }

    for (Trajectory& estimate : estimates) {
      for (const double gap : {kGap, 0.5}) {
        const Certificate certificate =
            certify_as_team(graph, 1 + static_cast<int>(seed % 5), estimate, gap);
        const double most_shift = gap * certificate.cost / (GetParam() * 24);
        const double eigenvalue = least_eigenvalue(graph, estimate);
        EXPECT_NEAR(certificate.cost, cost(graph, estimate), 1e-10 * certificate.cost);
        // Between the two, either verdict is sound.
        EXPECT_TRUE(eigenvalue < -most_shift / 2 || certificate.lower_bound) << eigenvalue;
        EXPECT_TRUE(eigenvalue > -most_shift || !certificate.lower_bound) << eigenvalue;
        EXPECT_LE(certificate.lower_bound.value_or(0), optimum);
        EXPECT_TRUE(!certificate.certifies() || certificate.cost <= optimum * (1 + gap));
        ++(certificate.certifies() ? proved : refused);
      }
    }
  }
  EXPECT_GT(proved, 50);
  EXPECT_GT(refused, 50);
}

/// A ring whose poses all coincide, and an estimate that makes one full turn along it: a true local
/// minimum, in the plane.
TEST_P(CertificateIn, RefusesALocalMinimum) {
  constexpr Key kPoses = 40;
  PoseGraph ring{.dimension = GetParam()};
  for (Key key = 0; key < kPoses; ++key) {
    ring.measurements.push_back({key, (key + 1) % kPoses, planar_pose(0, 0, 0.01)});
    const double heading = 2 * std::numbers::pi * static_cast<double>(key) / kPoses;
    ring.vertices.push_back({key, planar_pose(0, 0, heading)});
  }
  const Report stuck = solve_in_process(ring, 4, {.init = Init::kInput}).report;
  EXPECT_EQ(stuck.outcome.status, Status::kConverged);
  EXPECT_FALSE(stuck.outcome.lower_bound);
  EXPECT_NE(stuck.outcome.reason.find("local minimum"), std::string::npos);

  const Report free = solve_in_process(ring, 4).report;
  EXPECT_EQ(free.outcome.status, Status::kCertified);
  EXPECT_NEAR(free.cost, kPoses * 4 * (1 - std::cos(0.01)), 1e-12);
  EXPECT_GT(stuck.cost, 100 * free.cost);
}

TEST_P(CertificateIn, RefusesAnOptimumWithOnePoseTurnedJustPastTheGap) {
  const PoseGraph graph =
      generate_mission({.dimension = GetParam(), .robots = 4, .poses_per_robot = 27}).graph;
  const Result best = solve_in_process(graph, 4, {.gap = 1e-8});
  Trajectory optimum = best.solution;
  ASSERT_TRUE(certify_as_team(graph, 4, optimum).certifies());
  for (std::size_t pose = 0; pose < optimum.size(); pose += 9) {
    Trajectory turned = optimum;
    turned[pose].pose.rotation *= exp_rotation({0, 0, 3e-3});
    const Certificate certificate = certify_as_team(graph, 4, turned);
    ASSERT_GT(certificate.cost, best.report.cost * (1 + kGap));
    EXPECT_FALSE(certificate.certifies()) << pose;
  }
}

TEST_P(CertificateIn, RefusesNaN) {
  const PoseGraph graph =
      generate_mission({.dimension = GetParam(), .robots = 3, .poses_per_robot = 9}).graph;
  const Trajectory optimum = solve_in_process(graph, 3).solution;
  for (std::size_t pose = 0; pose < optimum.size(); ++pose) {
    Trajectory spoilt = optimum;
    (pose % 2 == 0 ? spoilt[pose].pose.rotation(0, 1) : spoilt[pose].pose.translation.x()) =
        std::numeric_limits<double>::quiet_NaN();
    EXPECT_THROW(certify_as_team(graph, 3, spoilt), std::runtime_error) << pose;
  }
}

/// The absolute gap must not swallow a graph's whole cost just because its weights are small, nor a
/// real error because one weight is huge.
TEST_P(CertificateIn, IsNotFooledByTheScaleOfTheWeights) {
  const Mission mission =
      generate_mission({.dimension = GetParam(), .robots = 3, .poses_per_robot = 9});
  PoseGraph faint = mission.graph;
  for (Measurement& edge : faint.measurements) {
    edge.kappa *= 1e-14;
    edge.tau *= 1e-14;
  }
  Trajectory estimate = mission.ground_truth;
  EXPECT_FALSE(certify_as_team(faint, 3, estimate).certifies());
  EXPECT_EQ(solve_in_process(faint, 3).report.outcome.status, Status::kCertified);

  PoseGraph welded = mission.graph;
  const Pose exact = between(estimate[0].pose, estimate[1].pose);
  welded.measurements.push_back({0, 1, exact, 1e19, 1});
  EXPECT_FALSE(certify_as_team(welded, 3, estimate).certifies());
}

INSTANTIATE_TEST_SUITE_P(Dimension, CertificateIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
