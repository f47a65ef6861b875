#pragma once

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include "common/graph/generate.h"
#include "common/graph/subgraph.h"
#include "runtime/input/graph_plan.h"
#include "runtime/launch/in_process.h"
#include "tests/faults/simulation.h"

namespace covey::faults {

using namespace std::chrono_literals;
using net::Seconds;
using Death = Simulation::Death;
using HangUp = Simulation::HangUp;

inline constexpr int kRobots = 4;
inline constexpr double kGap = 1e-5;

/// Returns how many random schedules to run.
inline int schedules() {
  const char* asked = std::getenv("COVEY_SCHEDULES");
  return asked != nullptr ? std::stoi(asked) : 200;
}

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
    for (MemberId member_id = 0; member_id < plan.members(); ++member_id) world->start(member_id);
  }

  /// Between the members whose bits are set and the others, both ways.
  void partition(unsigned side, Seconds from, Seconds until) {
    for (MemberId a = 0; a < plan.members(); ++a) {
      for (MemberId b = 0; b < plan.members(); ++b) {
        if ((side >> a & 1U) != (side >> b & 1U)) cut(a, b, from, until);
      }
    }
  }

  void cut(MemberId a, MemberId b, Seconds from, Seconds until) {
    world->at(from, [=, this] { world->cut(a, b); });
    world->at(until, [=, this] { world->mend(a, b); });
  }

  void crash(MemberId member_id, Death death, Seconds downtime) {
    if (world->kill(member_id, death))
      world->at(world->now() + downtime, [=, this] { world->start(member_id); });
  }

  /// By one process, with no network.
  double optimum(const std::vector<MemberId>& missing = {}) {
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
      for (const MemberResult& result : disk.results) {
        const MemberRecord& record = result.output.record;
        if (record.outcome.status != Status::kCertified) continue;
        const double least = optimum(record.missing);
        EXPECT_LE(record.outcome.lower_bound.value(), least + 1e-9);
        EXPECT_LE(record.outcome.certified_cost.value(), least * (1 + 2 * kGap) + 1e-6);
      }
    }
  }

  Report expect_end(Status status, const std::vector<MemberId>& missing = {},
                    double tolerance = kGap) {
    EXPECT_TRUE(world->run_until(1h)) << "It hangs.";
    expect_no_false_proof();
    const Report report = world->result().report;
    EXPECT_EQ(report.outcome.status, status) << report.outcome.reason;
    EXPECT_NEAR(report.cost, optimum(missing), tolerance * optimum(missing));
    return report;
  }

  /// Returns how long the team has run since its last member wrote a result.
  Seconds time_since_results() const {
    return world->last_exit() -
           std::ranges::max(world->disks, {}, &Simulation::Disk::result_time).result_time;
  }

  PoseGraph graph =
      generate_mission(
          {.dimension = 2, .robots = kRobots, .poses_per_robot = 16, .loop_probability = 0.5})
          .graph;
  TeamPlan plan;
  std::optional<Simulation> world;

 private:
  std::map<std::vector<MemberId>, double> optima_;
};

class Schedules : public Faults, public testing::WithParamInterface<int> {
 protected:
  double uniform(double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  }
  MemberId any_member() { return static_cast<MemberId>(random() % plan.members()); }

  /// Sets up a team whose method, topology, transport and lossy network depend on the seed, and
  /// starts its members within a second. Returns the network's delay.
  Seconds start_random_team(bool restarts) {
    const int seed = GetParam();
    Settings settings{.topology = seed % 2 == 0 ? Topology::kPeer : Topology::kServer,
                      .solve = {.method = is_hubless() ? Method::kAcceleratedRbcd : Method::kNewton,
                                .certify = is_hubless() ? Certify::kNone : Certify::kCholesky,
                                .seed = static_cast<std::uint64_t>(seed)}};
    const Seconds delay{uniform(0.005, 0.2)};
    settings.network = {.delay = delay, .jitter = delay * uniform(0, 1), .drop = uniform(0, 0.45)};
    if (random() % 2 == 0) {
      settings.network.burst = Seconds(uniform(0.02, 0.2));
      settings.network.calm = Seconds(uniform(1, 10));
    }
    settings.timeouts.restarts = restarts;
    team(settings, seed);
    world->hang_ups = static_cast<HangUp>(random() % 3);
    world->uses_datagrams = seed / 2 % 2 == 0;
    world->duplication = uniform(0, 0.2);
    for (MemberId id = 0; id < plan.members(); ++id)
      world->at(Seconds(uniform(0, 1)), [=, this] { world->start(id); });
    return delay;
  }

  bool is_hubless() const { return GetParam() % 5 == 4; }

  Report expect_optimum() {
    return is_hubless() ? expect_end(Status::kConverged, {}, 1e-3) : expect_end(Status::kCertified);
  }

  /// All faults begin within `span`, and heal within the team's patience and its lingering.
  void schedule_faults(Seconds span) {
    const bool restarts = plan.settings.timeouts.restarts;
    const bool are_brief = random() % 2 == 0;
    const Seconds healed = are_brief ? 25s : 85s;
    const auto begin = [&] { return std::min(span, healed / 2) * uniform(0, 1); };
    const auto end = [&](Seconds from) { return from + (healed - from) * uniform(0, 1); };
    // A team that has seen a process end does not wait as long for it.
    const Death death = are_brief ? Death::kLoud : Death::kSilent;
    for (int faults = 1 + static_cast<int>(random() % 4); faults > 0; --faults) {
      const Seconds from = begin();
      const Seconds until = end(from);
      const MemberId member = any_member();
      switch (random() % (restarts ? 5 : 3)) {
        case 0:
          partition(1 + random() % ((1U << plan.members()) - 2), from, until);
          break;
        case 1:
          cut(member, (member + 1 + random() % (plan.members() - 1)) % plan.members(), from, until);
          break;
        case 2:
          world->at(from, [=, this] { world->pause(member, until - from); });
          break;
        default:
          world->at(from, [=, this] { crash(member, death, until - from); });
      }
    }
    if (!restarts || random() % 3 != 0) return;
    world->on_delivery = [this, victim = any_member(), downtime = Seconds(uniform(0, 10)),
                          has_struck = false](MemberId member_id) mutable {
      if (member_id == victim && !std::exchange(has_struck, true))
        crash(member_id, Death::kLoud, downtime);
    };
  }

  std::mt19937_64 random{static_cast<std::uint64_t>(GetParam())};
};

}  // namespace covey::faults
