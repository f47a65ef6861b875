// Faults, in simulated time. A failure names its seed, which repeats it exactly.

#include "tests/faults/fixtures.h"

namespace covey::faults {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

INSTANTIATE_TEST_SUITE_P(, Schedules, testing::Range(0, schedules()));
// A finished member restarts just as the others exit, and hears nothing but a goodbye.
INSTANTIATE_TEST_SUITE_P(Rare, Schedules, testing::Values(2848));

TEST_P(Schedules, EndAtTheOptimumOnceHealed) {
  const Seconds delay = start_random_team(/*restarts=*/GetParam() % 7 > 1);
  world->holding = uniform(0, 0.1);
  world->longest_hold = Seconds(uniform(0, 7));
  schedule_faults(40 * delay);
  const Report report = expect_optimum();
  RecordProperty("epochs", static_cast<int>(report.epochs));
}

TEST_F(Faults, WithNoneThereIsOneEpochAndNothingToSay) {
  team({});
  start_all();
  const Report report = expect_end(Status::kCertified);
  EXPECT_EQ(report.epochs, 1);
  EXPECT_EQ(report.rejected, 0);
  for (const Simulation::Disk& disk : world->disks) EXPECT_THAT(disk.notices, ElementsAre());
}

TEST_F(Faults, ADeadHubIsNamedAndReplaced) {
  team({});
  start_all();
  world->at(1s, [&] { world->kill(0, Death::kSilent); });
  const Report report = expect_end(Status::kPartial, {0});
  EXPECT_THAT(report.missing, ElementsAre("robot0"));
  EXPECT_EQ(world->disks[2].results.back().output.record.team.hub, 1);
  EXPECT_THAT(world->disks[2].notices, Contains(HasSubstr("robot0 has fallen silent")));
}

TEST_F(Faults, TheSidesOfAPartitionEachGoOnAndThenMerge) {
  team({.topology = Topology::kServer});
  start_all();
  partition(0b00011, 1s, 91s);
  EXPECT_FALSE(world->run_until(90s));
  EXPECT_THAT(world->disks[0].results.at(0).output.record.missing, ElementsAre(2, 3, 4));
  EXPECT_THAT(world->disks[2].results.at(0).output.record.missing, ElementsAre(0, 1));
  EXPECT_GE(expect_end(Status::kCertified).epochs, 3);
}

TEST_F(Faults, AShortOutageCostsNoEpoch) {
  team({});
  start_all();
  partition(0b0001, 1s, 12s);
  EXPECT_EQ(expect_end(Status::kCertified).epochs, 1);
}

TEST_F(Faults, MembersInAChainAreRelayed) {
  team({});
  for (MemberId a = 0; a < kRobots; ++a) {
    for (MemberId b = 0; b < kRobots; ++b) {
      if (std::max(a, b) - std::min(a, b) > 1) world->cut(a, b);
    }
  }
  start_all();
  EXPECT_EQ(expect_end(Status::kCertified).epochs, 1);
}

TEST_F(Faults, TheWorstOfTheFieldTestsIsSurvived) {
  team({.network = {.delay = 7s, .jitter = 1s, .drop = 0.45}});
  start_all();
  partition(0b0100, 100s, 190s);
  expect_end(Status::kCertified);
}

TEST_F(Faults, ARestartedRobotGoesOnFromItsCheckpoint) {
  const Settings slow{
      .solve = {.method = Method::kRbcd, .init = Init::kTree, .certify = Certify::kNone}};
  team(slow);
  start_all();
  ASSERT_TRUE(world->run_until(1h));
  const Report calm = world->result().report;
  const Seconds late = world->now() * 0.8;

  team(slow);
  start_all();
  world->at(late, [&] { crash(1, Death::kLoud, 1s); });
  const Report report = expect_end(Status::kConverged, {}, 1e-3);
  EXPECT_EQ(report.epochs, 2);
  EXPECT_LT(report.iterations, 1.4 * static_cast<double>(calm.iterations));
}

TEST_F(Faults, OneThatRestartsAfterTheTeamHasLeftKeepsItsResult) {
  team({});
  start_all();
  ASSERT_TRUE(world->run_until(1h));
  world->start(2);
  EXPECT_TRUE(world->run_until(2h));
  EXPECT_EQ(world->disks[2].results.size(), 1);
}

TEST_F(Faults, TheOddOneOutWithdrawsAndIsNamed) {
  team({});
  world->jobs[2].plan.settings.solve.gap = 0.01;
  start_all();
  EXPECT_TRUE(world->run_until(1h));
  EXPECT_THAT(world->disks[2].error, HasSubstr("gap is 1e-05 there and 0.01 here"));
  EXPECT_THAT(world->disks[0].notices,
              Contains("refuses robot2: gap is 0.01 there and 1e-05 here"));
  EXPECT_THAT(world->result().report.missing, ElementsAre("robot2"));
}

TEST_F(Faults, OneThatWasRefusedLongAgoDrivesNobodyOut) {
  team({});
  world->jobs[3].plan.settings.solve.seed = 1;
  start_all();
  world->at(17s, [&] { EXPECT_TRUE(world->kill(2, Death::kLoud)); });
  EXPECT_TRUE(world->run_until(1h));
  EXPECT_THAT(world->result().report.missing, ElementsAre("robot2", "robot3"));
}

TEST_F(Faults, AMessageThatMakesNoSenseIsCountedAndCostsAnEpoch) {
  team({});
  int countdown = 3;
  world->tamper = [&](MemberId from, MemberId /*to*/, std::string& packet) {
    std::optional<net::Envelope> envelope = net::decode_envelope(packet);
    if (from != 3 || !envelope->chunk || envelope->chunk->channel != net::Channel::kToHub ||
        --countdown != 0)
      return;
    envelope->chunk->payload = "nonsense";
    packet = encode(*envelope);
  };
  start_all();
  const Report report = expect_end(Status::kCertified);
  EXPECT_EQ(report.rejected, 1);
  EXPECT_EQ(report.epochs, 2);
}

}  // namespace
}  // namespace covey::faults
