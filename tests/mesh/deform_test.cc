#include "common/mesh/deform.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "common/mesh/point_index.h"
#include "common/mesh/rigidity.h"
#include "tests/mesh/survey.h"
#include "tests/support/expect.h"

namespace covey {
namespace {

/// Bends the survey's mesh, and returns the fraction of its error that is left.
double error_left(Survey survey, bool is_stamped = false, DeformSummary* summary = nullptr) {
  const double before = rms_error(survey.mesh.positions, survey.truth.positions);
  if (!is_stamped) survey.seen_from.clear();
  const DeformSummary result = deform_mesh(survey.mesh, survey.keyframes(), survey.seen_from);
  if (summary != nullptr) *summary = result;
  return rms_error(survey.mesh.positions, survey.truth.positions) / before;
}

Pose lifted(double height) { return {.translation = {0, 0, height}}; }

/// One corridor twice. The second floor is nearer to the first pass than to its own.
Survey two_sheets() {
  Survey survey;
  survey.add_leg(
      60, [](double k) { return planar_pose(k / 2, 0, 0); }, [](double) { return Pose{}; });
  survey.add_leg(
      60, [](double k) { return planar_pose(30 - k / 2, 0, M_PI); },
      [](double) { return lifted(0.3); });
  return survey;
}

class Seeded : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Deform, Seeded, testing::Range(1, 9));

TEST_P(Seeded, CutsTheErrorOfDriftTenfold) {
  Survey survey = circle_survey(70, GetParam());
  EXPECT_LT(error_left(survey), 0.1);
  EXPECT_LT(error_left(survey, true), 0.1);
  const double tilt = rms_error(survey.mesh.normals, survey.truth.normals);
  deform_mesh(survey.mesh, survey.keyframes());
  EXPECT_LT(rms_error(survey.mesh.normals, survey.truth.normals), 0.25 * tilt);
}

TEST_P(Seeded, BendsAPointCloud) {
  Survey survey = circle_survey(70, GetParam());
  survey.mesh.sides.clear();
  EXPECT_LT(error_left(survey), 0.1);
}

TEST_P(Seeded, ReproducesARigidMove) {
  Survey survey = circle_survey(130, GetParam());
  const Pose move = Random(GetParam()).pose(3, 100);
  for (Vertex& vertex : survey.after) vertex.pose = move * survey.before[vertex.key].pose;
  for (Vector3& normal : survey.mesh.normals) normal *= 3;
  Mesh bent = survey.mesh;
  deform_mesh(bent, survey.keyframes());
  for (Vector3& point : survey.mesh.positions) point = move.rotation * point + move.translation;
  for (Vector3& normal : survey.mesh.normals) normal = move.rotation * normal;
  EXPECT_LT(rms_error(bent.positions, survey.mesh.positions), 1e-12);
  EXPECT_LT(rms_error(bent.normals, survey.mesh.normals), 1e-12);
}

TEST_P(Seeded, FollowsTheFacesRoundSeveralLaps) {
  for (const int keyframes : {130, 250}) {
    DeformSummary summary;
    EXPECT_LT(error_left(circle_survey(keyframes, GetParam()), false, &summary), 0.1) << keyframes;
    EXPECT_EQ(summary.guesses, 0);
  }
}

TEST_P(Seeded, FollowsTheStampsOfACloudRoundSeveralLaps) {
  Survey survey = circle_survey(250, GetParam());
  survey.mesh.sides.clear();
  EXPECT_LT(error_left(survey, true), 0.1);
}

TEST(Deform, GivesEachOfTwoSheetsItsOwnPassAndSaysThatItGuessed) {
  DeformSummary summary;
  EXPECT_LT(error_left(two_sheets(), false, &summary), 0.1);
  EXPECT_GT(summary.guesses, 0);
  EXPECT_LT(error_left(two_sheets(), true, &summary), 0.1);
  EXPECT_EQ(summary.guesses, 0);
}

TEST(Deform, SaysThatACloudPassedTwiceIsAGuess) {
  Survey survey = two_sheets();
  survey.mesh.sides.clear();
  const DeformSummary summary = deform_mesh(survey.mesh, survey.keyframes());
  EXPECT_GT(summary.guesses, summary.nodes / 2);
}

TEST(Deform, SharesOneSheetBetweenLanesByDistance) {
  constexpr int kSide = 61;
  Keyframes keyframes;
  for (int lane = 0; lane <= 5; ++lane) {
    for (int k = 0; k < kSide; ++k) {
      const double x = 0.5 * (lane % 2 == 0 ? k : kSide - 1 - k);
      keyframes.push_back({{x, 6.0 * lane, 1}, lifted(0.2 * lane)});
    }
  }
  Mesh mesh;
  for (int v = 0; v < kSide * kSide; ++v) {
    const int row = v / kSide;
    mesh.positions.emplace_back(0.5 * (v % kSide), 0.5 * row, 0);
    if (v % kSide > 0) mesh.sides.emplace_back(v, v - 1);
    if (row > 0) mesh.sides.emplace_back(v, v - kSide);
  }
  EXPECT_EQ(deform_mesh(mesh, keyframes).guesses, 0);
  for (int lane = 0; lane <= 5; ++lane) {
    EXPECT_NEAR(mesh.positions[12 * lane * kSide + kSide / 2].z(), 0.2 * lane, 0.01);
  }
}

TEST(Deform, KeepsRepeatedVerticesTogether) {
  Survey survey = circle_survey(130, 1);
  Mesh soup;
  std::vector<Vector3> truth;
  for (const auto& [a, b] : survey.mesh.sides) {
    soup.sides.emplace_back(soup.positions.size(), soup.positions.size() + 1);
    for (const int v : {a, b}) {
      soup.positions.push_back(survey.mesh.positions[v]);
      truth.push_back(survey.truth.positions[v]);
    }
  }
  const double before = rms_error(soup.positions, truth);
  deform_mesh(soup, survey.keyframes());
  EXPECT_LT(rms_error(soup.positions, truth), 0.1 * before);
  std::vector<Vector3> firsts(survey.mesh.positions.size());
  for (std::size_t i = 0; i < soup.sides.size(); ++i) {
    firsts[survey.mesh.sides[i].first] = soup.positions[2 * i];
  }
  for (std::size_t i = 0; i < soup.sides.size(); ++i) {
    const int v = survey.mesh.sides[i].second;
    ASSERT_TRUE(v == 0 || soup.positions[2 * i + 1] == firsts[v]) << v;
  }
}

TEST(Deform, MovesOneVertexWithOneKeyframe) {
  Mesh mesh{.positions = {{1, 2, 3}}, .normals = {Vector3::Zero()}};
  EXPECT_DOUBLE_EQ(deform_mesh(mesh, {{.after_from_before = lifted(2)}}).farthest_move, 2);
  EXPECT_EQ(mesh.positions[0], Vector3(1, 2, 5));
  EXPECT_EQ(mesh.normals[0], Vector3::Zero());
}

TEST(Deform, TakesASpacingAboveZero) {
  Survey survey = circle_survey(70, 1);
  const auto nodes = [&](double spacing) {
    Mesh mesh = survey.mesh;
    return deform_mesh(mesh, survey.keyframes(), {}, {spacing}).nodes;
  };
  EXPECT_LT(4 * nodes(3), nodes(0.5));
  EXPECT_THAT([&] { nodes(0); }, is_refused_with("--spacing is 0"));
}

TEST(Rigidity, EndsWhereTheCostIsStationary) {
  Survey survey = circle_survey(10, 1);
  Random random(2);
  for (Vertex& vertex : survey.after) vertex.pose.translation += 0.1 * random.normal_vector(3);
  const Keyframes keyframes = survey.keyframes();
  const Route route(keyframes);
  const Clustering clustering(survey.mesh, route, survey.seen_from);
  constexpr double kSpacing = 0.7;
  ControlGraph graph = clustering.nodes(kSpacing);
  clustering.link(graph);
  const auto cost = [&](const std::vector<Pose>& poses) {
    double sum = 0;
    for (int k = 0; k < graph.size(); ++k) {
      const ControlNode& node = graph.nodes[k];
      const auto& [rotation, position] = poses[k];
      sum +=
          (position - route[node.keyframe].carry(node.position)).squaredNorm() +
          (kSpacing * (rotation - route[node.keyframe].after_from_before.rotation)).squaredNorm();
      for (const int l : node.neighbours) {
        const Vector3 side = graph.nodes[l].position - node.position;
        sum += (rotation * side - poses[l].translation + position).squaredNorm() *
               std::pow(kSpacing / std::max(kSpacing, side.norm()), 2) / 6;
      }
    }
    return sum;
  };
  const std::vector<Pose> poses = solve_rigidity(graph, route);
  ASSERT_GT(cost(poses), 0.1);
  for (int k = 0; k < graph.size(); ++k) {
    for (int axis = 0; axis < 6; ++axis) {
      const auto cost_at = [&](double step) {
        std::vector<Pose> moved = poses;
        moved[k] = moved[k] * exp_twist(step * Twist::Unit(axis));
        return cost(moved);
      };
      ASSERT_NEAR((cost_at(1e-5) - cost_at(-1e-5)) / 2e-5, 0, 1e-4) << k << " " << axis;
    }
  }
}

TEST(PointIndex, AgreesWithLookingAtEveryPoint) {
  Random random(3);
  std::vector<Vector3> points(300);
  for (Vector3& point : points) point = random.normal_vector(3);
  const PointIndex index(points);
  for (int trial = 0; trial < 20; ++trial) {
    const Vector3 centre = random.normal_vector(3);
    const auto distance = [&](int i) { return (points[i] - centre).norm(); };
    std::vector<int> all(points.size());
    std::iota(all.begin(), all.end(), 0);
    std::ranges::sort(all, {}, distance);
    EXPECT_EQ(index.nearest(centre, 5), std::vector(all.begin(), all.begin() + 5));
    std::erase_if(all, [&](int i) { return distance(i) > 1; });
    EXPECT_EQ(index.within(centre, 1), all);
  }
}

}  // namespace
}  // namespace covey
