// Teams that are fed as they go, in simulated time.

#include "common/graph/cost_terms.h"
#include "tests/faults/fixtures.h"

namespace covey::faults {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// The robot gets its share in the order of its poses, over `length` from `start`.
void drive(Simulation& world, MemberId robot, Seconds start, Seconds length, bool closes = true) {
  const Share& share = world.jobs[robot].share;
  const KeyRange own = share.ownership.ranges().at(robot);
  const auto poses = static_cast<double>(own.last - own.first + 1);
  const auto moment = [&](Key key) {
    return share.ownership.owner(key) == robot ? static_cast<double>(key - own.first) / poses : 0;
  };
  world.disks[robot].journal.emplace();
  for (const Measurement& edge : share.graph.measurements) {
    world.at(start + length * std::max(moment(edge.from), moment(edge.to)),
             [&world, robot, edge] { world.feed(robot, edge); });
  }
  if (closes) world.at(start + length, [&world, robot] { world.close(robot); });
}

class LiveSchedules : public Schedules {};
INSTANTIATE_TEST_SUITE_P(, LiveSchedules, testing::Range(0, 60));

TEST_P(LiveSchedules, EndAtTheBatchOptimumOnceHealed) {
  const int seed = GetParam();
  Settings settings{.topology = seed % 2 == 0 ? Topology::kPeer : Topology::kServer};
  const Seconds delay{uniform(0.02, 0.2)};
  settings.network = {.delay = delay, .jitter = delay * uniform(0, 1), .drop = uniform(0, 0.45)};
  team(settings, seed);
  world->duplication = uniform(0, 0.2);
  // In a third of the teams, one robot has a finished file.
  const MemberId unfed = seed % 3 == 0 ? any_member() : plan.members();
  for (MemberId id = 0; id < plan.members(); ++id) {
    if (id < kRobots && id != unfed) drive(*world, id, 0s, Seconds(uniform(5, 60)));
    world->at(Seconds(uniform(0, 3)), [=, this] { world->start(id); });
  }
  schedule_faults(40s);
  ASSERT_TRUE(world->run_until(1h)) << "It hangs.";
  for (const Simulation::Disk& disk : world->disks) EXPECT_EQ(disk.error, "");
  const Report report = world->result().report;
  EXPECT_EQ(report.outcome.status, Status::kCertified) << report.outcome.reason;
  EXPECT_NEAR(report.cost, optimum(), kGap * optimum());
}

class Live : public Faults {};

TEST_F(Live, ALullBringsAProofAndThenSilence) {
  team({});
  for (MemberId robot = 0; robot < kRobots; ++robot)
    drive(*world, robot, 0s, 20s, /*closes=*/false);
  start_all();
  EXPECT_FALSE(world->run_until(60s));
  const std::vector<LiveStatus> so_far = world->disks[1].updates;
  ASSERT_GT(so_far.size(), 3);
  EXPECT_EQ(so_far.front().outcome.status, Status::kConverged);
  EXPECT_EQ(so_far.back().status(), Status::kCertified);
  EXPECT_NEAR(so_far.back().outcome.lower_bound.value(), optimum(), kGap * optimum());

  world->run_until(120s);
  EXPECT_EQ(world->disks[1].updates.size(), so_far.size());
}

TEST_F(Live, ASteadyStreamDoesNotStarveTheSolver) {
  team({});
  for (MemberId robot = 0; robot < kRobots; ++robot) drive(*world, robot, 0s, 1s, /*closes=*/false);
  const Measurement again = world->jobs[0].share.graph.measurements.front();
  for (Seconds time = 2s; time < 60s; time += 50ms)
    world->at(time, [this, again] { world->feed(0, again); });
  start_all();
  world->run_until(60s);
  // A closure comes twice in each hop, and an update takes about ten.
  EXPECT_GT(world->disks[2].updates.size(), 25);
  EXPECT_LT(world->disks[2].updates.size(), 120);
}

TEST_F(Live, TheRestDoNotWaitForOneThatJoinsLate) {
  team({});
  for (MemberId robot = 0; robot < kRobots; ++robot) {
    const Seconds start = robot == 2 ? 100s : 0s;
    drive(*world, robot, start, 120s - start);
    world->at(start, [this, robot] { world->start(robot); });
  }
  world->run_until(14s);
  ASSERT_THAT(world->disks[0].updates, testing::Not(IsEmpty()));
  EXPECT_THAT(world->disks[0].updates.back().missing, ElementsAre("robot2"));
  expect_end(Status::kCertified);
}

TEST_F(Live, AFalseFirstMeetingIsSoonOverturnedWithNoLull) {
  team({.solve = {.model = {.robust = true}}});
  const auto feed = [this](MemberId robot, Seconds time, Key from, Key to, const Pose& relative) {
    world->at(time, [=, this] { world->feed(robot, {from, to, relative, 5000, 400}); });
  };
  for (MemberId robot = 0; robot < kRobots; ++robot) world->disks[robot].journal.emplace();
  const Key second = plan.ownership.ranges().at(1).first;
  for (Key key = 0; key + 2 < second; ++key) {
    feed(0, 0s, key, key + 1, planar_pose(1, 0, 0));
    feed(1, 0s, second + key, second + key + 1, planar_pose(1, 0, 0));
  }
  feed(0, 0s, 3, second + 12, planar_pose(3, 9, 1));
  for (Key key = 0; key < 5; ++key)
    feed(0, Seconds(20 + 15 * key), 2 * key, second + 2 * key, planar_pose(0, 2, 0));
  // Measurements that change nothing keep the team from a certifying update.
  for (Seconds time = 0s; time < 100s; time += 1s) feed(0, time, 0, 2, planar_pose(2, 0, 0));
  start_all();
  world->run_until(33s);
  const double of_one_rejection = world->disks[0].updates.back().cost.value();
  EXPECT_GT(of_one_rejection, 1);
  world->run_until(100s);
  EXPECT_NEAR(world->disks[0].updates.back().cost.value(), of_one_rejection, 1e-3);
}

TEST_F(Live, InliersAreRevisedAsTheEvidenceGrows) {
  const Mission mission = generate_mission({.dimension = 2,
                                            .robots = kRobots,
                                            .poses_per_robot = 36,
                                            .loop_probability = 0.6,
                                            .rotation_noise_degrees = 1,
                                            .outlier_fraction = 0.3});
  graph = mission.graph;
  const Settings settings{.solve = {.model = {.robust = true}}};
  team(settings);
  for (MemberId robot = 0; robot < kRobots; ++robot) drive(*world, robot, 0s, 100s);
  start_all();
  ASSERT_TRUE(world->run_until(1h));
  const Result result = world->result();
  EXPECT_LE(result.report.cost, 1.001 * solve_in_process(graph, plan).report.cost);
  const std::vector<Term> terms = cost_terms(graph, result.solution, result.model, plan.ownership);
  for (std::size_t k = 0; k < terms.size(); ++k)
    EXPECT_FALSE(mission.is_outlier[k] && terms[k].is_kept()) << k;
}

}  // namespace
}  // namespace covey::faults
