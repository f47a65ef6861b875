// Through the public headers and libcovey.so alone.

#include <arpa/inet.h>
#include <dlfcn.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <future>
#include <limits>
#include <thread>

#include "covey/mapper.h"
#include "covey/solve.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::HasSubstr;

constexpr unsigned kSteps = 60;

auto is_refused_with(const std::string& text) {
  return testing::ThrowsMessage<std::invalid_argument>(HasSubstr(text));
}

Constraint seen(Key from, Key to, const Pose& relative) {
  return {from, to, relative, information_from_sigmas(2, 0.05, 0.01)};
}

/// Both drive straight, and the second's odometry veers.
Constraint step(unsigned robot, unsigned index) {
  return seen(pose_key(robot, index), pose_key(robot, index + 1), planar_pose(1, 0, 0.002 * robot));
}

/// The second drives the other way, 2 m to the left.
Constraint meeting(unsigned index) {
  return seen(pose_key(0, index), pose_key(1, kSteps - index), planar_pose(0, 2, M_PI));
}

std::vector<Constraint> whole_mission() {
  std::vector<Constraint> graph;
  for (unsigned index = 0; index < kSteps; ++index) {
    graph.insert(graph.end(), {step(0, index), step(1, index)});
    if (index % 10 == 0) graph.push_back(meeting(index));
  }
  return graph;
}

std::vector<Teammate> two_robots() {
  std::vector<Teammate> robots{{"ada"}, {"bo"}};
  std::vector<int> held;
  for (Teammate& robot : robots) {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    held.push_back(socket(AF_INET, SOCK_STREAM, 0));
    EXPECT_EQ(bind(held.back(), reinterpret_cast<sockaddr*>(&address), size), 0);
    getsockname(held.back(), reinterpret_cast<sockaddr*>(&address), &size);
    robot.address = "tcp://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
  }
  for (const int descriptor : held) close(descriptor);
  return robots;
}

class Mappers : public testing::Test {
 protected:
  MapperOptions options(const std::string& name) const {
    return {.name = name, .robots = robots, .folder = dir.path()};
  }

  static void drive(Mapper& mapper, unsigned robot) {
    for (unsigned index = 0; index < kSteps; ++index) mapper.add_odometry(step(robot, index));
  }

  static void meet(Mapper& mapper) {
    for (unsigned index = 0; index < kSteps; index += 10) mapper.add_loop_closure(meeting(index));
  }

  static void expect_the_batch_optimum(Mapper& ada, Mapper& bo) {
    ada.close();
    const SolvedGraph batch = solve(whole_mission());
    for (const MapperState& last : {bo.finish(), ada.finish()}) {
      EXPECT_EQ(last.status, Status::kCertified) << last.reason;
      EXPECT_NEAR(last.lower_bound.value_or(0), batch.cost, 1e-5 * batch.cost);
      EXPECT_TRUE(last.has_ended);
    }
    const Pose end = between(ada.trajectory().front().pose, bo.trajectory().back().pose);
    EXPECT_LT((end.translation - batch.poses.back().pose.translation).norm(), 1e-3);
  }

  TempDir dir;
  std::vector<Teammate> robots = two_robots();
};

TEST_F(Mappers, TakeMeasurementsFromAnyThreadInAnyOrder) {
  std::atomic<int> updates = 0;
  MapperOptions counting = options("ada");
  counting.on_update = [&](const MapperState& /*state*/) { ++updates; };
  Mapper ada(counting);
  Mapper bo(options("bo"));
  {
    const std::jthread closures([&] { meet(ada); });
    const std::jthread first([&] { drive(ada, 0); });
    const std::jthread second([&] { drive(bo, 1); });
    while (bo.trajectory().size() <= kSteps) EXPECT_FALSE(bo.state().has_ended);
  }
  expect_the_batch_optimum(ada, bo);
  EXPECT_GE(updates, 2);
}

TEST_F(Mappers, BeginInTheirOwnFramesAndMergeWhenTheyMeet) {
  {
    // From its journal it brings all its closures to one update. Later updates may shift the frame.
    Mapper ada(options("ada"));
    meet(ada);
    EXPECT_EQ(ada.state().waiting, kSteps / 10);
    drive(ada, 0);
    ada.stop();
  }
  std::promise<Pose> merged;
  MapperOptions watching = options("bo");
  watching.on_update = [&, is_told = false](const MapperState& state) mutable {
    if (state.status == Status::kCertified && state.cost > 1 && !std::exchange(is_told, true))
      merged.set_value(state.team_from_odometry);
  };
  Mapper bo(watching);
  drive(bo, 1);  // Nobody else is there yet.
  EXPECT_TRUE(bo.team_from_odometry().translation.isZero(1e-9));
  const Pose by_odometry = bo.trajectory().back().pose;

  Mapper ada(options("ada"));
  auto update = merged.get_future();
  ASSERT_EQ(update.wait_for(std::chrono::minutes(5)), std::future_status::ready);
  // The team's frame is the first robot's, and the second has ended beside its start.
  const Pose now = update.get() * by_odometry;
  EXPECT_LT((now.translation - Eigen::Vector3d(0, 2, 0)).norm(), 0.1);
  EXPECT_LT((now.translation - bo.trajectory().back().pose.translation).norm(), 1e-9);
  expect_the_batch_optimum(ada, bo);
}

TEST_F(Mappers, GoOnFromTheirJournals) {
  Mapper ada(options("ada"));
  drive(ada, 0);
  {
    Mapper bo(options("bo"));
    drive(bo, 1);
    meet(bo);
    bo.stop();
    EXPECT_EQ(bo.state().status, Status::kStopped);
  }
  Mapper bo(options("bo"));
  EXPECT_EQ(bo.trajectory().size(), kSteps + 1);
  expect_the_batch_optimum(ada, bo);
}

TEST_F(Mappers, GoOnWithoutOneThatHasFailedThoughItIsNotDestroyed) {
  const auto impatient = [&](const std::string& name) {
    MapperOptions hasty = options(name);
    hasty.settings = {{"patience", "1s"}, {"linger", "1s"}};
    return hasty;
  };
  Mapper ada(impatient("ada"));
  Mapper bo(impatient("bo"));
  drive(ada, 0);
  EXPECT_THROW(bo.finish(), std::runtime_error);  // It has no poses.
  EXPECT_EQ(ada.finish().status, Status::kPartial);
  EXPECT_THROW(ada.add_odometry(step(0, kSteps)), std::runtime_error);
}

TEST_F(Mappers, RefuseBadArgumentsByNameAndGoOn) {
  EXPECT_THAT([&] { const Mapper stranger(options("cy")); }, is_refused_with("ada, bo"));
  MapperOptions odd = options("ada");
  odd.settings = {{"gap", "2"}};
  EXPECT_THAT([&] { const Mapper mapper(odd); }, is_refused_with("gap is '2'"));

  Mapper ada(options("ada"));
  const auto adding = [&](auto spoil) {
    return [&ada, spoil] {
      Constraint constraint = step(0, 0);
      spoil(constraint);
      ada.add_odometry(constraint);
    };
  };
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_THAT(adding([](auto& c) { c.relative.translation.x() = kNan; }),
              is_refused_with("finite"));
  EXPECT_THAT(adding([](auto& c) { c.relative.rotation *= 2; }), is_refused_with("rotation"));
  EXPECT_THAT(adding([](auto& c) { c.relative.translation.z() = 1; }), is_refused_with("plane"));
  EXPECT_THAT(adding([](auto& c) { c.information = {}; }), is_refused_with("3 by 3"));
  EXPECT_THAT(adding([](auto& c) { c.information *= -1; }), is_refused_with("definite"));
  EXPECT_THAT(adding([](auto& c) { c.to = pose_key(1, 0); }), is_refused_with("two poses of ada"));
  ada.add_odometry(step(0, 0));
  EXPECT_EQ(ada.trajectory().size(), 2);
}

TEST(Solve, FindsAKnownOptimum) {
  // Two measurements of one step, 0.1 m apart: each is off by one sigma.
  const SolvedGraph solved =
      solve({seen(4, 9, planar_pose(1, 0, 0)), seen(4, 9, planar_pose(1.1, 0, 0))});
  EXPECT_EQ(solved.status, Status::kCertified);
  EXPECT_NEAR(solved.cost, 2, 1e-6);
  EXPECT_NEAR(solved.poses.at(1).pose.translation.x(), 1.05, 1e-6);
}

TEST(Solve, LeavesTheHostsBlasThreadsAsTheyWere) {
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  if (set == nullptr || get == nullptr) GTEST_SKIP() << "The BLAS is not OpenBLAS.";
  set(2);
  if (get() != 2) GTEST_SKIP() << "This OpenBLAS has no threads.";
  EXPECT_EQ(solve(whole_mission()).status, Status::kCertified);
  EXPECT_EQ(get(), 2);
}

TEST(Solve, SaysWhatItRejects) {
  std::vector<Constraint> graph = whole_mission();
  graph.push_back(seen(pose_key(0, 5), pose_key(1, 5), planar_pose(3, -7, 1)));
  std::vector<bool> expected(graph.size(), true);
  expected.back() = false;
  EXPECT_EQ(solve(graph, {{"robust", "on"}}).is_kept, expected);
  EXPECT_THAT([&] { solve(graph, {{"robus", "on"}}); }, is_refused_with("no setting 'robus'"));
  EXPECT_THAT([&] { solve(graph, {{"inlier_probability", "0.9"}}); },
              is_refused_with("no effect without --robust"));
  EXPECT_THAT([] { solve({}); }, is_refused_with("no constraints"));
}

}  // namespace
}  // namespace covey
