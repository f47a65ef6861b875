// Faults, in simulated time. A failure names its seed, which repeats it exactly.

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include "common/graph/generate.h"
#include "common/graph/subgraph.h"
#include "deploy/in_process.h"
#include "tests/faults/simulation.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using net::Seconds;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using Death = Simulation::Death;

constexpr int kRobots = 4;
constexpr double kGap = 1e-5;

class Faults : public testing::Test {
 protected:
  void SetUp() override { spdlog::set_level(spdlog::level::err); }

  Simulation& team(Settings settings, std::uint64_t seed = 0) {
    if (settings.network.delay == 0s) settings.network.delay = 100ms;
    plan = plan_team(graph, kRobots, settings);
    plan.id = 1;
    return world.emplace(graph, plan, seed);
  }

  void start_all() {
    for (Rank rank = 0; rank < plan.members(); ++rank) world->start(rank);
  }

  /// Between the members whose bits are set and the others, both ways.
  void partition(unsigned side, Seconds from, Seconds until) {
    for (Rank a = 0; a < plan.members(); ++a) {
      for (Rank b = 0; b < plan.members(); ++b) {
        if ((side >> a & 1U) != (side >> b & 1U)) cut(a, b, from, until);
      }
    }
  }

  void cut(Rank a, Rank b, Seconds from, Seconds until) {
    world->at(from, [=, this] { world->cut(a, b); });
    world->at(until, [=, this] { world->mend(a, b); });
  }

  void crash(Rank rank, Death death, Seconds downtime) {
    if (world->kill(rank, death))
      world->at(world->now() + downtime, [=, this] { world->start(rank); });
  }

  /// By one process, with no network.
  double optimum(const std::vector<Rank>& missing = {}) {
    const auto [known, is_new] = optima_.try_emplace(missing);
    const auto is_kept = [&](Key key) {
      return std::ranges::count(missing, plan.ownership.owner(key)) == 0;
    };
    if (is_new) known->second = solve_in_process(subgraph(graph, is_kept), 1).report.cost;
    return known->second;
  }

  void expect_no_false_proof() {
    for (const Simulation::Disk& disk : world->disks) {
      EXPECT_EQ(disk.error, "");
      for (const Finding& finding : disk.findings) {
        const MemberRecord& record = finding.output.record;
        if (record.outcome.status != Status::kCertified) continue;
        const double least = optimum(record.missing);
        EXPECT_LE(record.outcome.lower_bound.value(), least + 1e-9);
        EXPECT_LE(record.outcome.certified_cost.value(), least * (1 + 2 * kGap) + 1e-6);
      }
    }
  }

  Report expect_end(Status status, const std::vector<Rank>& missing = {}, double tolerance = kGap) {
    EXPECT_TRUE(world->run_until(1h)) << "It hangs.";
    expect_no_false_proof();
    const Report report = world->result().report;
    EXPECT_EQ(report.outcome.status, status) << report.outcome.reason;
    EXPECT_NEAR(report.cost, optimum(missing), tolerance * optimum(missing));
    return report;
  }

  PoseGraph graph =
      generate_mission(
          {.dimension = 2, .robots = kRobots, .poses_per_robot = 16, .loop_probability = 0.5})
          .graph;
  TeamPlan plan;
  std::optional<Simulation> world;

 private:
  std::map<std::vector<Rank>, double> optima_;
};

class Schedules : public Faults, public testing::WithParamInterface<int> {
 protected:
  double uniform(double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  }
  Rank any_member() { return static_cast<Rank>(random() % plan.members()); }

  /// All faults begin within `span`, and heal within the team's patience and its lingering.
  void schedule_faults(Seconds span) {
    const bool are_brief = random() % 2 == 0;
    const Seconds healed = are_brief ? 25s : 85s;
    const auto begin = [&] { return std::min(span, healed / 2) * uniform(0, 1); };
    const auto end = [&](Seconds from) { return from + (healed - from) * uniform(0, 1); };
    // A team that has seen a process end does not wait as long for it.
    const Death death = are_brief ? Death::kLoud : Death::kSilent;
    for (int faults = 1 + static_cast<int>(random() % 4); faults > 0; --faults) {
      const Seconds from = begin();
      const Seconds until = end(from);
      const Rank member = any_member();
      switch (random() % 4) {
        case 0:
          partition(1 + random() % ((1U << plan.members()) - 2), from, until);
          break;
        case 1:
          cut(member, (member + 1 + random() % (plan.members() - 1)) % plan.members(), from, until);
          break;
        default:
          world->at(from, [=, this] { crash(member, death, until - from); });
      }
    }
    if (random() % 3 != 0) return;
    world->on_delivery = [this, victim = any_member(), downtime = Seconds(uniform(0, 10)),
                          has_struck = false](Rank rank) mutable {
      if (rank == victim && !std::exchange(has_struck, true)) crash(rank, Death::kLoud, downtime);
    };
  }

  std::mt19937_64 random{static_cast<std::uint64_t>(GetParam())};
};

int schedules() {
  const char* asked = std::getenv("COVEY_SCHEDULES");
  return asked != nullptr ? std::stoi(asked) : 200;
}
INSTANTIATE_TEST_SUITE_P(, Schedules, testing::Range(0, schedules()));

TEST_P(Schedules, EndAtTheOptimumOnceHealed) {
  const int seed = GetParam();
  const bool is_hubless = seed % 5 == 4;
  Settings settings{.topology = seed % 2 == 0 ? Topology::kPeer : Topology::kServer,
                    .solve = {.method = is_hubless ? Method::kAcceleratedRbcd : Method::kNewton,
                              .certify = is_hubless ? Certify::kNone : Certify::kCholesky,
                              .seed = static_cast<std::uint64_t>(seed)}};
  const Seconds delay{uniform(0.02, 0.2)};
  settings.network = {.delay = delay, .jitter = delay * uniform(0, 1), .drop = uniform(0, 0.45)};
  team(settings, seed);
  world->duplication = uniform(0, 0.2);
  world->holding = uniform(0, 0.1);
  world->longest_hold = Seconds(uniform(0, 7));
  for (Rank rank = 0; rank < plan.members(); ++rank) {
    world->at(Seconds(uniform(0, 1)), [=, this] { world->start(rank); });
  }
  schedule_faults(40 * delay);
  const Report report =
      is_hubless ? expect_end(Status::kConverged, {}, 1e-3) : expect_end(Status::kCertified);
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
  EXPECT_EQ(world->disks[2].findings.back().output.record.team.hub, 1);
  EXPECT_THAT(world->disks[2].notices, Contains(HasSubstr("robot0 has fallen silent")));
}

TEST_F(Faults, TheSidesOfAPartitionEachGoOnAndThenMerge) {
  team({.topology = Topology::kServer});
  start_all();
  partition(0b00011, 1s, 91s);
  EXPECT_FALSE(world->run_until(90s));
  EXPECT_THAT(world->disks[0].findings.at(0).output.record.missing, ElementsAre(2, 3, 4));
  EXPECT_THAT(world->disks[2].findings.at(0).output.record.missing, ElementsAre(0, 1));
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
  for (Rank a = 0; a < kRobots; ++a) {
    for (Rank b = 0; b < kRobots; ++b) {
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
  EXPECT_EQ(world->disks[2].findings.size(), 1);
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
  world->tamper = [&](Rank from, Rank /*to*/, std::string& packet) {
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
}  // namespace covey
