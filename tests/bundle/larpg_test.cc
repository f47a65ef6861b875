// Whole runs, in teams of threads.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <future>

#include "common/larpg/messages.h"
#include "common/net/memory_network.h"
#include "common/scene/generate.h"
#include "common/scene/residuals.h"
#include "common/scene/shares.h"
#include "common/scene_io/files.h"
#include "tests/bundle/dense.h"
#include "tests/bundle/rig.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using testing::HasSubstr;

Scene small_scene(SceneKind kind = SceneKind::kCameras, int landmarks_per_frame = 20) {
  return generate_scene({.kind = kind, .frames = 12, .landmarks_per_frame = landmarks_per_frame})
      .scene;
}

/// Cameras 0 to 9 get one lens, and the last two another.
Scene with_common_lenses(Scene scene) {
  for (Frame& frame : scene.frames) frame.lens = frame.id < 10 ? 0 : 1;
  scene.lenses.resize(2);
  return scene;
}

double pixels(const Scene& scene, const TeamRun& run) {
  return std::sqrt(2 * cost(scene, run.estimate) / static_cast<double>(scene.observations.size()));
}

void expect_dense_iteration(const Scene& scene, LarpgOptions options) {
  options.lazy = 0;
  options.max_iterations = 1;
  options.damping = 1e-2;
  const Estimate expected = dense_iteration(scene, 3, options);
  EXPECT_GT(distance(estimate_of(scene), expected), 0.05);
  EXPECT_LT(distance(run_team(scene, 3, options).estimate, expected), 2e-6);
}

TEST(Larpg, AnIterationEqualsTheDenseOneWithFreeCommonAndRobustCameras) {
  const Scene scene = small_scene(SceneKind::kCameras, 5);
  expect_dense_iteration(scene, {});
  expect_dense_iteration(scene, {.step = 0.5, .huber = 3});
  expect_dense_iteration(scene, {.refine_intrinsics = true});
  expect_dense_iteration(with_common_lenses(scene), {.refine_intrinsics = true});
}

class EachKind : public testing::TestWithParam<SceneKind> {};

TEST_P(EachKind, AnIterationEqualsTheDenseOne) {
  expect_dense_iteration(small_scene(GetParam(), 4), {});
}

TEST_P(EachKind, LazyAndEagerTeamsReachTheOptimumOfOneAgent) {
  const auto [scene, truth] =
      generate_scene({.kind = GetParam(), .frames = 12, .landmarks_per_frame = 40});
  const double optimum = cost(scene, run_team(scene, 1, {}).estimate);
  EXPECT_LT(optimum, cost(scene, truth));
  const TeamRun lazy = run_team(scene, 4, {});
  const TeamRun eager = run_team(scene, 4, {.lazy = 0});
  for (const TeamRun* run : {&lazy, &eager}) {
    EXPECT_EQ(run->outcome.status, Status::kConverged);
    EXPECT_NEAR(cost(scene, run->estimate), optimum, 1e-4 * optimum);
    EXPECT_NEAR(run->costs.back(), cost(scene, run->estimate), 1e-10 * optimum);
  }
  EXPECT_LT(lazy.uploaded, eager.uploaded / 4);
}

TEST_P(EachKind, TheHubAndEveryAgentHoldTheSameSharedLandmarksAndNoOthers) {
  const Scene scene = small_scene(GetParam());
  const TeamRun run = run_team(scene, 4, {.lazy = 100, .max_iterations = 40});
  ASSERT_NE(std::ranges::adjacent_find(run.costs), run.costs.end()) << "no step was undone";
  for (const Landmark& landmark : scene.landmarks) {
    const std::optional<int> at_hub = find_id(run.shared, landmark.id);
    int holders = 0;
    for (const Scene& share : run.shares) {
      const std::optional<int> place = find_id(share.landmarks, landmark.id);
      holders += place ? 1 : 0;
      if (!place || !at_hub) continue;
      EXPECT_EQ(share.landmarks[*place].pose.translation, run.shared[*at_hub].pose.translation);
      EXPECT_EQ(share.landmarks[*place].pose.rotation, run.shared[*at_hub].pose.rotation);
    }
    EXPECT_EQ(at_hub.has_value(), holders > 1);
  }
}

TEST_P(EachKind, ExactMeasurementsAreMet) {
  const Scene scene =
      generate_scene({.kind = GetParam(), .frames = 6, .landmarks_per_frame = 20, .noise = 0})
          .scene;
  EXPECT_EQ(run_team(scene, 3, {}).outcome.reason, "The measurements are met exactly.");
}

INSTANTIATE_TEST_SUITE_P(Larpg, EachKind,
                         testing::Values(SceneKind::kCameras, SceneKind::kScans,
                                         SceneKind::kObjects),
                         [](const auto& kind) { return std::string(kind_name(kind.param)); });

TEST(Larpg, AnIterationIsTwoHops) {
  const TeamRun run = run_team(small_scene(), 3, {.max_iterations = 7});
  EXPECT_EQ(run.outcome.status, Status::kStopped);
  EXPECT_EQ(run.costs.size(), 7);
  EXPECT_EQ(run.hops, 5 + 2 * 7);
}

TEST(Larpg, RecklessSettingsNeverRaiseTheCostAndStillReachTheOptimum) {
  const Scene scene = small_scene();
  const double optimum = cost(scene, run_team(scene, 1, {}).estimate);
  const TeamRun run =
      run_team(scene, 3, {.lazy = 100, .lazy_history = 10, .step = 2, .damping = 1e-8});
  for (std::size_t k = 1; k < run.costs.size(); ++k) {
    ASSERT_LE(run.costs[k], run.costs[k - 1] * (1 + 1e-12));
  }
  EXPECT_NEAR(run.costs.back(), optimum, 1e-4 * optimum);
}

TEST(Larpg, AHeavyFirstDampingIsNotTakenForConvergence) {
  const Scene scene = small_scene();
  const double optimum = run_team(scene, 1, {}).costs.back();
  EXPECT_NEAR(run_team(scene, 1, {.damping = 1e9}).costs.back(), optimum, 1e-4 * optimum);
}

TEST(Larpg, UnitsAndOriginDoNotMatter) {
  const Scene scene = small_scene();
  const double expected = run_team(scene, 3, {.max_iterations = 15}).costs.back();
  for (const double scale : {1e-6, 1e6}) {
    Scene other = scene;
    const auto carry = [&](Pose& pose) {
      pose.translation = scale * (pose.translation + Vector3(4e5, 5e6, 0));
    };
    for (Frame& frame : other.frames) carry(frame.pose);
    for (Landmark& point : other.landmarks) carry(point.pose);
    EXPECT_NEAR(run_team(other, 3, {.max_iterations = 15}).costs.back(), expected, 1e-2 * expected);
  }
}

TEST(Larpg, APointThatStartsTooDeepDoesNotLeapBehindItsCameras) {
  const Scene scene = small_scene();
  const double optimum = cost(scene, run_team(scene, 1, {}).estimate);
  Scene deep = scene;
  std::vector<std::vector<int>> tracks(scene.landmarks.size());
  for (const Observation& seen : scene.observations) tracks[seen.landmark].push_back(seen.frame);
  // Of four agents, the first has camera 2 and the second camera 3.
  const std::vector<int> pair{2, 3};
  ASSERT_THAT(tracks, testing::Contains(pair));
  const Vector3& camera = scene.frames[2].pose.translation;
  for (std::size_t k = 0; k < tracks.size(); ++k) {
    Vector3& point = deep.landmarks[k].pose.translation;
    if (tracks[k] == pair) point = camera + 3 * (point - camera);
  }
  for (const int agents : {1, 4}) {
    EXPECT_NEAR(cost(deep, run_team(deep, agents, {}).estimate), optimum, 1e-3 * optimum) << agents;
  }
}

TEST(Larpg, ALensThatAgentsShareIsRefinedAsOne) {
  const Scene scene = with_common_lenses(small_scene());
  const LarpgOptions options{.tolerance = 1e-7, .max_iterations = 3000, .refine_intrinsics = true};
  const double optimum = cost(scene, run_team(scene, 1, options).estimate);
  ASSERT_LT(optimum, 0.95 * cost(scene, run_team(scene, 1, {}).estimate));
  const TeamRun run = run_team(scene, 3, options);
  EXPECT_NEAR(cost(scene, run.estimate), optimum, 1e-3 * optimum);
  for (const Scene& share : run.shares) {
    EXPECT_EQ(share.lenses.front().parameters, run.estimate.lenses.front().parameters);
  }
}

TEST(Larpg, HubersLossResistsFalseMatches) {
  const Scene clean = small_scene(SceneKind::kScans);
  Scene spoilt = clean;
  for (std::size_t k = 0; k < spoilt.observations.size(); k += 40) {
    spoilt.observations[k].position.x() += 3;
  }
  const auto median_error = [&](const LarpgOptions& options) {
    std::vector<double> errors =
        residual_lengths(clean, run_team(spoilt, 3, options).estimate, clean.observations);
    std::ranges::sort(errors);
    return errors[errors.size() / 2];
  };
  EXPECT_LT(median_error({.huber = 0.03}), median_error({}) / 2);
}

TEST(Larpg, AgentsThatStartWithOtherValuesTakeTheHubs) {
  const Scene scene = small_scene();
  std::vector<Scene> shares = make_shares(scene, 2);
  for (Landmark& point : shares[1].landmarks) {
    if (find_id(shares[0].landmarks, point.id)) point.pose.translation.x() += 1;
  }
  const LarpgOptions options{.max_iterations = 5};
  EXPECT_EQ(run_team(shares, options).costs, run_team(scene, 2, options).costs);
}

TEST(Larpg, DegeneratePointsAndCamerasGiveNoNaN) {
  Scene scene = small_scene();
  const auto add_point = [&](const Vector3& in_camera, std::initializer_list<int> frames) {
    const int place = static_cast<int>(scene.landmarks.size());
    scene.landmarks.push_back(
        {scene.landmarks.size(),
         {.translation = (scene.frames[0].pose * Pose{.translation = in_camera}).translation}});
    for (const int frame : frames) scene.observations.push_back({frame, place, 0, {3, 4, 0}});
  };
  add_point({0.1, 0.1, 5}, {0, 1, 5});  // Behind.
  add_point({0, 0, -5}, {0});           // Seen once.
  add_point({0, 0, -5}, {0, 0});        // Seen twice from one place.
  add_point({1, 1, 0}, {0});            // In the camera's plane.
  add_point({0, 0, 0}, {0});            // At its centre.
  add_point({1, 2, 3}, {});
  for (std::uint64_t id = 12; id < 18; ++id) scene.frames.push_back({id, {}, 0});

  for (const int agents : {1, 3, 18}) {
    for (const bool refine : {false, true}) {
      const TeamRun run =
          run_team(scene, agents, {.max_iterations = 40, .refine_intrinsics = refine});
      EXPECT_NE(run.outcome.status, Status::kFailed);
      EXPECT_TRUE(std::isfinite(distance(run.estimate, estimate_of(scene))));
      EXPECT_LT(cost(scene, run.estimate), cost(scene, estimate_of(scene)) / 2);
      EXPECT_EQ(run.estimate.landmarks.back().translation, scene.landmarks.back().pose.translation);
      EXPECT_EQ(run.estimate.frames.back().translation, Vector3::Zero());
    }
  }
}

/// Runs the hub and one real agent, while `stranger` acts as the other. Returns the real one's
/// outcome.
template <class Stranger>
Outcome beside(Stranger stranger) {
  const std::vector<Scene> shares = make_shares(small_scene(), 2);
  const Roster roster = roster_with_server(2);
  net::MemoryNetwork network(3);
  const StopSource stop;
  const auto team = [&](MemberId member_id) {
    return Team(roster, member_id, network.transport(member_id), stop);
  };
  const auto hub = std::async(std::launch::async, [&] {
    Team own = team(2);
    serve_larpg(own, {});
  });
  const auto other = std::async(std::launch::async, [&] {
    Team own = team(1);
    stranger(own, shares[1]);
  });
  Team own = team(0);
  CostLog log;
  return adjust(own, shares[0], {}, log).outcome;
}

TEST(Larpg, AnAgentThatDoesNotFitIsNamedAndFreesTheTeam) {
  const auto expect_failure = [](const Outcome& outcome, const std::string& cause) {
    EXPECT_EQ(outcome.status, Status::kFailed);
    EXPECT_THAT(outcome.reason, HasSubstr("r1 cannot be worked with: " + cause));
  };
  CostLog log;
  expect_failure(
      beside([&](Team& team, const Scene& share) { adjust(team, share, {.huber = 1}, log); }),
      "it has other settings");
  expect_failure(beside([&](Team& team, const Scene&) {
                   adjust(team, small_scene(SceneKind::kScans), {}, log);
                 }),
                 "its scene is of another kind");
  expect_failure(beside([](Team& team, const Scene&) { team.ask_hub("\xff"); }),
                 "a message could not be decoded");
  expect_failure(beside([](Team& team, const Scene&) {
                   v1::LarpgRequest request;
                   request.mutable_upload();
                   team.ask_hub(request.SerializeAsString());
                 }),
                 "it is at another step");
}

TEST(Ladybug, FiveLazyAgentsMatchTheCentralErrorWithAFractionOfTheUploads) {
  COVEY_SKIP_WITHOUT_DATA();
  const Scene scene = read_scene(data_path("bundle/ladybug-49.txt"));
  EXPECT_NEAR(cost(scene, estimate_of(scene)), 850912, 1);
  const TeamRun lazy = run_team(scene, 5, {.max_iterations = 50});
  EXPECT_LT(pixels(scene, lazy), 1.01 * 1.0139);
  EXPECT_LT(lazy.uploaded, 0.22 * run_team(scene, 5, {.lazy = 0, .max_iterations = 50}).uploaded);
}

TEST(Ladybug, TheSameDefaultsServeTwentyAgentsAndFreeIntrinsics) {
  COVEY_SKIP_WITHOUT_DATA();
  const Scene scene = read_scene(data_path("bundle/ladybug-49.txt"));
  EXPECT_LT(pixels(scene, run_team(scene, 20, {.max_iterations = 50})), 1.01 * 1.0139);
  EXPECT_LT(pixels(scene, run_team(scene, 5, {.max_iterations = 30, .refine_intrinsics = true})),
            1.03 * 0.9155);
}

}  // namespace
}  // namespace covey
