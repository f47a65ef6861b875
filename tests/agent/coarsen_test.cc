#include <gmock/gmock.h>

#include <random>

#include "common/geometry/rotation.h"
#include "common/graph/coarsen.h"
#include "common/graph/cost_terms.h"
#include "common/graph/generate.h"
#include "common/graph/trajectory_error.h"
#include "runtime/launch/in_process.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

class Coarse : public testing::TestWithParam<int> {
 protected:
  static Mission city(double noise, double outliers = 0) {
    return generate_mission({.kind = MissionKind::kCity,
                             .dimension = GetParam(),
                             .robots = 3,
                             .poses_per_robot = 200,
                             .loop_probability = 0.8,
                             .rotation_noise_degrees = 0.3 * noise,
                             .translation_noise = 0.02 * noise,
                             .outlier_fraction = outliers});
  }

  static double apart(const Trajectory& a, const Trajectory& b) {
    return trajectory_error(a, b, GetParam()).translation_rmse;
  }
};
INSTANTIATE_TEST_SUITE_P(, Coarse, testing::Values(2, 3));

TEST_P(Coarse, LosesNothingWithoutNoise) {
  const Mission mission = city(0);
  const Result result = solve_in_process(mission.graph, 3, {.coarsen = 5});
  EXPECT_LT(result.report.solved_poses.value(), 600 / 4);
  EXPECT_EQ(result.solution.size(), 600);
  EXPECT_LT(apart(result.solution, mission.ground_truth), 1e-5);
}

TEST_P(Coarse, IsFarNearerTheFullOptimumThanOdometryIsAndClaimsNoProof) {
  const Mission mission = city(1);
  const Result full = solve_in_process(mission.graph, 3);
  const Result coarse = solve_in_process(mission.graph, 3, {.coarsen = 4});
  EXPECT_LT(apart(coarse.solution, full.solution),
            apart(mission.graph.vertices, full.solution) / 5);
  EXPECT_EQ(coarse.report.outcome.status, Status::kConverged);
  EXPECT_FALSE(coarse.report.outcome.lower_bound);
}

TEST_P(Coarse, WithAShortSpacingIsTheFullGraph) {
  const Mission mission = city(1);
  const Result coarse = solve_in_process(mission.graph, 3, {.coarsen = 1e-9});
  EXPECT_EQ(coarse.report.solved_poses, 600);
  EXPECT_NEAR(coarse.report.cost / solve_in_process(mission.graph, 3).report.cost, 1, 1e-6);
}

TEST_P(Coarse, StillRejectsFalseClosures) {
  const Mission mission = city(1, 0.2);
  const Result result =
      solve_in_process(mission.graph, 3, {.coarsen = 4, .model = {.robust = true}});
  const std::vector<Term> terms =
      cost_terms(mission.graph, result.solution, result.model, result.ownership);
  for (std::size_t k = 0; k < terms.size(); ++k)
    EXPECT_FALSE(mission.is_outlier[k] && terms[k].is_kept()) << k;
  EXPECT_LT(apart(result.solution, mission.ground_truth),
            apart(mission.graph.vertices, mission.ground_truth));
}

TEST(Coarsening, WeighsMergedOdometryAsItsSampledNoiseSays) {
  constexpr int kSteps = 8;
  constexpr int kSamples = 4000;
  constexpr double kTurn = 0.02;
  constexpr double kShift = 0.03;
  const Pose step = planar_pose(1, 0, 0.2);
  Share share{.ownership = Ownership({{0, kSteps, 0}})};
  for (Key key = 0; key < kSteps; ++key) {
    share.graph.measurements.push_back(
        {key, key + 1, step, 1 / (2 * kTurn * kTurn), 1 / (kShift * kShift)});
  }
  const Coarsening coarsening(share, 100);
  ASSERT_EQ(coarsening.share().graph.measurements.size(), 1);
  const Measurement& merged = coarsening.share().graph.measurements[0];

  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  const auto noise = [&](double sigma) -> Vector3 {
    return sigma * Vector3::NullaryExpr([&] { return normal(random); });
  };
  double turns = 0;
  double shifts = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    Pose end;
    for (int k = 0; k < kSteps; ++k)
      end = end * step * Pose{exp_rotation(noise(kTurn)), noise(kShift)};
    turns += (end.rotation - merged.relative.rotation).squaredNorm() / kSamples;
    shifts += (end.translation - merged.relative.translation).squaredNorm() / kSamples;
  }
  // A term of the cost is 1 for each degree of freedom, on average.
  EXPECT_NEAR(merged.kappa * turns, 3, 0.2);
  EXPECT_NEAR(merged.tau * shifts, 3, 0.2);
}

}  // namespace
}  // namespace covey
