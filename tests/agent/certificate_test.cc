#include <gtest/gtest.h>

#include <limits>

#include "agent/certificate/certify.h"
#include "agent/certificate/power.h"
#include "common/geometry/rotation.h"
#include "common/graph/cost.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/dense.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr double kGap = 1e-5;

/// Leaves the polished estimate in place.
Certificate certify_as_team(const PoseGraph& graph, int robots, Trajectory& estimate,
                            double gap = kGap) {
  Certificate certificate;
  estimate = in_each_robot(graph, robots, estimate, [&](const AgentContext& agent, Lifted& x) {
    TranslationSolver translations(agent);
    const Certificate found = certify(agent, translations, gap, x);
    if (agent.graph.member_id == 0) certificate = found;
  });
  return certificate;
}

bool is_certified(const PoseGraph& graph, int robots, Trajectory estimate) {
  const Certificate certificate = certify_as_team(graph, robots, estimate);
  return certificate.certifies(certificate.cost, kGap);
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
        const double max_shift = gap / (1 + gap) * certificate.cost / (GetParam() * 24);
        const double eigenvalue = least_reduced_eigenvalue(graph, estimate);
        EXPECT_NEAR(certificate.cost, cost(graph, estimate), 1e-10 * certificate.cost);
        // Between the two, either answer is sound.
        EXPECT_TRUE(eigenvalue < -max_shift / 2 || certificate.lower_bound) << eigenvalue;
        EXPECT_TRUE(eigenvalue > -max_shift || !certificate.lower_bound) << eigenvalue;
        EXPECT_LE(certificate.lower_bound.value_or(0), optimum);
        EXPECT_TRUE(!certificate.certifies(certificate.cost, gap) ||
                    certificate.cost <= optimum * (1 + gap));
        ++(certificate.certifies(certificate.cost, gap) ? proved : refused);
      }
    }
  }
  EXPECT_GT(proved, 50);
  EXPECT_GT(refused, 50);
}

TEST_P(CertificateIn, RefusesALocalMinimum) {
  PoseGraph ring = twisted_ring(40, GetParam());
  const Result stuck = solve_in_process(ring, 4, {.init = Init::kInput, .certify = Certify::kNone});
  ASSERT_GT(stuck.report.cost, 100 * solve_in_process(ring, 4).report.cost);
  EXPECT_FALSE(is_certified(ring, 4, stuck.solution));

  // Nor does it pass for rounding error when it is faint beside one stiff edge.
  for (Measurement& edge : ring.measurements) edge.kappa = edge.tau = 1e-9;
  ring.measurements.push_back({39, 40, {}, 1e11, 1e11});
  Trajectory estimate = stuck.solution;
  estimate.push_back({40, estimate.back().pose});
  EXPECT_FALSE(is_certified(ring, 4, estimate));
}

TEST_P(CertificateIn, PowerIterationAgreesWithADenseSolver) {
  const auto expect_agreement = [](const PoseGraph& graph, const Trajectory& estimate) {
    PowerResult found;
    const auto find = [&](const AgentContext& agent, Lifted& x) {
      const PowerResult own = least_eigenpair(agent, {x, cost(graph, estimate)}, 1).result;
      if (agent.graph.member_id == 0) found = own;
    };
    in_each_robot(graph, 4, estimate, find, kAmongPeers);
    const double expected = least_eigenvalue(graph, estimate);
    EXPECT_TRUE(found.has_converged());
    EXPECT_NEAR(found.eigenvalue.value, expected, std::max(found.tolerance, -1e-3 * expected));
    return found;
  };

  const PoseGraph graph =
      generate_mission({.dimension = GetParam(), .robots = 4, .poses_per_robot = 9}).graph;
  const PowerResult at_optimum =
      expect_agreement(graph, solve_in_process(graph, 1, {.gap = 1e-8}).solution);
  EXPECT_FALSE(at_optimum.is_negative());
  EXPECT_LT(at_optimum.tolerance, 2e-3);

  const PoseGraph ring = twisted_ring(20, GetParam());
  EXPECT_TRUE(expect_agreement(ring, ring.vertices).is_negative());
  EXPECT_TRUE(expect_agreement(graph, perturbed(graph.vertices, GetParam(), 2, 1)).is_negative());
}

TEST_P(CertificateIn, RefusesAnOptimumWithOnePoseTurnedJustPastTheGap) {
  const PoseGraph graph =
      generate_mission({.dimension = GetParam(), .robots = 4, .poses_per_robot = 27}).graph;
  const Result best = solve_in_process(graph, 4, {.gap = 1e-8});
  Trajectory optimum = best.solution;
  ASSERT_TRUE(is_certified(graph, 4, optimum));
  for (std::size_t pose = 0; pose < optimum.size(); pose += 9) {
    Trajectory turned = optimum;
    turned[pose].pose.rotation *= exp_rotation({0, 0, 3e-3});
    const Certificate certificate = certify_as_team(graph, 4, turned);
    ASSERT_GT(certificate.cost, best.report.cost * (1 + kGap));
    EXPECT_FALSE(certificate.certifies(certificate.cost, kGap)) << pose;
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
  EXPECT_FALSE(is_certified(faint, 3, estimate));
  EXPECT_EQ(solve_in_process(faint, 3).report.outcome.status, Status::kCertified);

  PoseGraph welded = mission.graph;
  const Pose exact = between(estimate[0].pose, estimate[1].pose);
  welded.measurements.push_back({0, 1, exact, 1e19, 1});
  EXPECT_FALSE(is_certified(welded, 3, estimate));
}

INSTANTIATE_TEST_SUITE_P(Dimension, CertificateIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
