// The end of a run, when members exit while word of the seal may be lost.

#include <tuple>

#include "tests/faults/fixtures.h"

namespace covey::faults {
namespace {

class LossyEndings : public Schedules {};
INSTANTIATE_TEST_SUITE_P(, LossyEndings, testing::Range(0, schedules() / 2));

TEST_P(LossyEndings, NeedOneEpochAndNoTimeout) {
  start_random_team(/*restarts=*/GetParam() % 3 == 0);
  EXPECT_EQ(expect_optimum().epochs, 1);
  for (const Simulation::Disk& disk : world->disks) {
    EXPECT_EQ(disk.results.size(), 1);
    EXPECT_THAT(disk.notices, testing::Each(testing::Not(testing::HasSubstr("begins"))));
  }
  EXPECT_LT(time_since_results().count(), plan.settings.timeouts.patience.count());
}

/// The parameters are the method, whether members may restart, and how their exits are noticed.
class Endings : public Faults,
                public testing::WithParamInterface<std::tuple<Method, bool, HangUp>> {
 protected:
  void start_team(const net::Conditions& network, std::uint64_t seed = 0) {
    const auto [method, restarts, hang_ups] = GetParam();
    Settings settings{.solve = {.method = method, .certify = Certify::kNone, .seed = seed}};
    settings.network = network;
    settings.timeouts.restarts = restarts;
    team(settings, seed);
    world->hang_ups = hang_ups;
    start_all();
  }

  /// Loses every packet to `victim` for `length` from when it writes its result. Hang-ups still
  /// reach it, as they do in an emulated burst.
  void deafen_at_the_end(MemberId victim, Seconds length) {
    world->is_lost = [=, this](MemberId /*from*/, MemberId to) {
      const Simulation::Disk& disk = world->disks[victim];
      return to == victim && !disk.results.empty() && world->now() < disk.result_time + length;
    };
  }

  void expect_whole_result() {
    expect_end(Status::kConverged, {}, 1e-3);
    for (const Simulation::Disk& disk : world->disks) EXPECT_EQ(disk.results.size(), 1);
  }
};
INSTANTIATE_TEST_SUITE_P(
    , Endings,
    testing::Combine(testing::Values(Method::kNewton, Method::kAcceleratedRbcd), testing::Bool(),
                     testing::Values(HangUp::kAtOnce, HangUp::kOnNextPacket, HangUp::kNever)));

TEST_P(Endings, AMemberThatMissesTheSealInABurstIsToldAgain) {
  for (MemberId victim = 0; victim < kRobots; ++victim) {
    for (const Seconds length : {Seconds(0.1), Seconds(8)}) {
      SCOPED_TRACE(testing::Message() << "robot" << victim << " for " << length.count() << " s");
      start_team({.delay = 5ms, .jitter = 3ms}, victim);
      deafen_at_the_end(victim, length);
      expect_whole_result();
      EXPECT_LT(time_since_results().count(), length.count() + 2);
    }
  }
}

// With no hub and a link between every two robots, several seal the epoch at the same moment. None
// may leave it to another to tell the rest.
TEST_P(Endings, MembersThatSealAtOnceDoNotRelyOnEachOther) {
  const std::vector<KeyRange> ranges = plan_team(graph, kRobots, {}).ownership.ranges();
  for (MemberId a = 0; a < kRobots; ++a) {
    for (MemberId b = 0; b < a; ++b) {
      graph.measurements.push_back(
          {ranges[b].first + 5, ranges[a].first + 5, planar_pose(0, 0, 0), 1e-3, 1e-3});
    }
  }
  for (MemberId victim = 0; victim < kRobots; ++victim) {
    SCOPED_TRACE(victim);
    start_team({.delay = 5ms, .jitter = 3ms}, victim);
    deafen_at_the_end(victim, 100ms);
    expect_whole_result();
    EXPECT_LT(time_since_results().count(), 2);
  }
}

TEST_P(Endings, AMemberThatNeverHearsOfTheSealKeepsTheTeamsResult) {
  for (MemberId victim = 0; victim < kRobots; ++victim) {
    SCOPED_TRACE(victim);
    start_team({.delay = 5ms, .jitter = 3ms}, victim);
    deafen_at_the_end(victim, 1h);
    expect_whole_result();
  }
}

TEST_P(Endings, LostAcknowledgementsCostNoTimeout) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    SCOPED_TRACE(seed);
    start_team({.delay = 5ms, .jitter = 3ms, .drop = 0.45}, seed);
    expect_whole_result();
    EXPECT_LT(time_since_results().count(), 3);
  }
}

TEST_F(Faults, AMemberThatDiesBeforeWritingItsResultIsNotTakenToHaveFinished) {
  Settings settings;
  settings.timeouts.restarts = false;
  team(settings);
  start_all();
  std::vector<MemberId> victims;
  world->on_delivery = [&](MemberId member_id) {
    if (!victims.empty()) return;
    victims = {member_id == 2 ? 3U : 2U};
    world->kill(victims.front(), Death::kLoud);
  };
  ASSERT_TRUE(world->run_until(1h));
  expect_end(Status::kPartial, victims);
}

// To the others this looks much like a peer that exits after they have missed the seal.
TEST_F(Faults, AMemberThatFreezesAndThenDiesIsNotTakenToHaveFinished) {
  for (const Seconds frozen : {Seconds(3), Seconds(6), Seconds(9), Seconds(12)}) {
    SCOPED_TRACE(frozen.count());
    Settings settings;
    settings.timeouts.restarts = false;
    team(settings);
    start_all();
    std::vector<MemberId> victims{0, 1, 2, 3};
    world->on_delivery = [&](MemberId member_id) {
      if (victims.size() == 1) return;
      std::erase(victims, member_id);
      if (victims.size() > 1) return;
      world->pause(victims.front(), frozen + 1s);
      world->at(world->now() + frozen, [&] { world->kill(victims.front(), Death::kLoud); });
    };
    ASSERT_TRUE(world->run_until(1h));
    expect_end(Status::kPartial, victims);
  }
}

}  // namespace
}  // namespace covey::faults
