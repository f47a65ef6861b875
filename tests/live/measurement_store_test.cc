#include "runtime/member/live/measurement_store.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <fstream>

#include "common/io/atomic_file.h"
#include "common/report/history.h"
#include "runtime/member/live/journal.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::HasSubstr;

Ownership two_robots() { return Ownership({{0, 99, 0}, {100, 199, 1}}); }

PoseGraph edge(Key from, Key to, const Pose& relative = planar_pose(1, 0, 0.1)) {
  return {.dimension = 2, .measurements = {{from, to, relative}}};
}

class MeasurementStores : public testing::Test {
 protected:
  std::size_t private_edges() { return store.snapshot({}).graph.measurements.size(); }

  MeasurementStore store{0, two_robots()};
};

TEST_F(MeasurementStores, OdometryExtendsTheTrajectoryAndIsNoNews) {
  store.add(edge(0, 1));
  const std::size_t revision = store.summary().revision;
  store.add(edge(2, 1, inverse(planar_pose(2, 0, 0))));
  store.add(edge(2, 7));
  EXPECT_EQ(store.summary().revision, revision);
  EXPECT_EQ(store.summary().horizon, 7);
  const Pose step = planar_pose(1, 0, 0.1);
  EXPECT_LT(distance(store.trajectory().back().pose, step * planar_pose(2, 0, 0) * step), 1e-12);
}

TEST_F(MeasurementStores, AClosureWaitsForThePosesThatItNames) {
  store.add(edge(1, 3), MeasurementRole::kLoopClosure);
  store.add(edge(150, 2));
  std::vector<Measurement> shared;
  for (Key key = 0; key < 3; ++key) {
    EXPECT_EQ(store.summary(&shared).waiting, key < 2 ? 2 : 1);
    EXPECT_EQ(shared.size(), key < 2 ? 0 : 1);
    store.add(edge(key, key + 1));
  }
  EXPECT_EQ(store.summary().waiting, 0);
  EXPECT_EQ(private_edges(), 4);
}

TEST_F(MeasurementStores, AtTheEndNothingWaits) {
  store.add(edge(0, 1));
  store.add(edge(20, 30));
  store.add({.dimension = 2, .vertices = {{50}}});
  EXPECT_EQ(store.trajectory().size(), 2);
  store.close();
  EXPECT_EQ(store.snapshot({}).estimate.size(), 5);
  EXPECT_EQ(store.trajectory().size(), 2);  // It never drove to the others.
  EXPECT_EQ(private_edges(), 2);
  EXPECT_THAT([&] { store.add(edge(1, 2)); }, is_refused_with("has ended"));
}

TEST_F(MeasurementStores, PosesAddedDuringASolveMoveWithItsResult) {
  store.add(edge(0, 1));
  const Trajectory before = store.snapshot({}).estimate;
  store.add(edge(1, 2));
  const Trajectory by_odometry = store.trajectory();
  const Pose team_from_odometry = planar_pose(5, -3, 2);
  store.adopt(moved(team_from_odometry, before));
  EXPECT_LT(distance(store.trajectory(), moved(team_from_odometry, by_odometry)), 1e-12);
  EXPECT_LT(distance(store.team_from_odometry(), team_from_odometry), 1e-12);
}

TEST_F(MeasurementStores, OdometryInAnyOrderGivesOneFrame) {
  Trajectory truth{{0}};
  for (Key key = 1; key <= 5; ++key)
    truth.push_back({key, truth.back().pose * planar_pose(1, 0, 0.1)});
  std::vector<Key> order{0, 1, 2, 3, 4};
  do {
    MeasurementStore shuffled(0, two_robots());
    for (const Key key : order) shuffled.add(edge(key, key + 1), MeasurementRole::kOdometry);
    shuffled.adopt(truth);
    ASSERT_LT(distance(shuffled.team_from_odometry(), Pose()), 1e-12)
        << testing::PrintToString(order);
    ASSERT_EQ(shuffled.trajectory().size(), truth.size());
  } while (std::ranges::next_permutation(order).found);
}

TEST_F(MeasurementStores, TheFirstVertexSetsTheOdometryFrame) {
  store.add({.dimension = 2, .vertices = {{0, planar_pose(4, 4, 1)}}});
  store.add(edge(0, 1));
  EXPECT_LT(distance(store.trajectory().front().pose, planar_pose(4, 4, 1)), 1e-12);
  EXPECT_LT(distance(store.team_from_odometry(), Pose()), 1e-12);
}

TEST_F(MeasurementStores, RefusesWhatDoesNotFitAndStaysAsItWas) {
  store.add(edge(0, 1));
  PoseGraph spatial = edge(1, 2);
  spatial.dimension = 3;
  PoseGraph sighting = edge(0, 1);
  sighting.measurements[0].kind = Measurement::Kind::kLandmark;
  EXPECT_THAT([&] { store.add(spatial); }, is_refused_with("it is 3D"));
  EXPECT_THAT([&] { store.add(sighting); }, is_refused_with("both a pose and a point"));
  EXPECT_THAT([&] { store.add(edge(1, 500)); }, is_refused_with("500 belongs to no agent"));
  EXPECT_THAT([&] { store.add(edge(100, 101)); }, is_refused_with("none of this robot's"));
  EXPECT_EQ(private_edges(), 1);
}

/// One incarnation of a robot.
struct Life {
  explicit Life(const TempDir& dir, std::uint64_t team = 1) : journal(dir / "a.journal", team) {
    store.attach_journal(journal);
  }
  std::size_t edges() { return store.snapshot({}).graph.measurements.size(); }

  Journal journal;
  MeasurementStore store{0, two_robots()};
};

TEST(Journals, ALaterLifeHasAllAndCountsARepeatedStartOnce) {
  const TempDir dir;
  const auto begin = [](Life& life) {
    for (const Key key : {0, 1, 1}) life.store.add(edge(key, key + 1));
  };
  std::optional<Life> life(std::in_place, dir);
  begin(*life);
  const Trajectory before = life->store.trajectory();
  life.emplace(dir);
  EXPECT_LT(distance(life->store.trajectory(), before), 1e-12);
  begin(*life);
  EXPECT_EQ(life->edges(), 3);
  life->store.add(edge(1, 2));
  life.emplace(dir);
  EXPECT_EQ(life->edges(), 4);
}

TEST(Journals, RememberWhatIsOdometryAndRefuseThatOfAnotherMission) {
  const TempDir dir;
  std::optional<Life> life(std::in_place, dir);
  for (const Key key : {0, 1}) life->store.add(edge(key, key + 1), MeasurementRole::kOdometry);
  life->store.add(edge(2, 20), MeasurementRole::kLoopClosure);
  life.emplace(dir);
  EXPECT_EQ(life->store.summary().waiting, 1);
  EXPECT_THAT([&] { life->store.add(edge(0, 1, Pose()), MeasurementRole::kOdometry); },
              is_refused_with("for a new mission"));
  for (const Key key : {0, 1, 2}) life->store.add(edge(key, key + 1), MeasurementRole::kOdometry);
  EXPECT_EQ(life->edges(), 3);
}

TEST(Journals, ALineThatWasCutShortIsDroppedAndADamagedOneIsSkipped) {
  const TempDir dir;
  Life(dir).store.add(edge(0, 1));
  std::ofstream(dir / "a.journal", std::ios::app) << "rubbish\nEDGE_SE2 1 2 1 0 0 1 0 0 1 0 10";
  Life(dir).store.add(edge(1, 5));
  Life life(dir);
  EXPECT_EQ(life.edges(), 2);
  EXPECT_EQ(life.store.summary().horizon, 5);
}

TEST(Journals, AnotherTeamsIsKeptAsideAndOneInUseOrOfALaterFormatIsRefused) {
  const TempDir dir;
  Life(dir).store.add(edge(0, 1));
  Life other(dir, 2);
  EXPECT_EQ(other.edges(), 0);
  EXPECT_THAT(read_file(dir / "a.journal.1"), HasSubstr("EDGE_SE2 0 1"));
  EXPECT_THAT([&] { Life(dir, 2); }, is_refused_with("is in use"));
  EXPECT_THAT([&] { Journal(dir.write("b", "# covey journal, format 2, more\n"), 1); },
              is_refused_with("later format"));
}

TEST(LongRuns, KeepABoundedTraceThatSpansThem) {
  MemberRecord run;
  for (std::uint32_t epoch = 1; epoch <= 50'000; ++epoch) {
    append({.trace = {{.iteration = 1}, {.iteration = 2}}}, epoch, {}, run);
    thin_trace(run);
    ASSERT_LE(run.trace.size(), 2000);
  }
  EXPECT_LT(run.trace.front().iteration, 1000);
  EXPECT_EQ(run.trace.back().iteration, 100'000);
}

}  // namespace
}  // namespace covey
