// Nothing that a peer sends may crash or hang an agent or the hub.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "agent/solve.h"
#include "common/graph/partition.h"
#include "common/graph/random.h"
#include "common/net/memory_network.h"
#include "server/hub.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

using Tamper = std::function<void(MemberId sender, int count, std::string& payload)>;

/// Lets a test change each message that one process sends.
class TamperedTransport : public net::Transport {
 public:
  TamperedTransport(net::Transport& inner, MemberId id, const Tamper& tamper)
      : inner_(inner), member_id_(id), tamper_(tamper) {}

  void send(MemberId to, net::Channel channel, net::Message message) override {
    if (tamper_) tamper_(member_id_, count_++, message.payload);
    inner_.send(to, channel, std::move(message));
  }
  std::optional<net::Message> receive(MemberId from, net::Channel channel,
                                      net::Seconds timeout) override {
    return inner_.receive(from, channel, timeout);
  }
  void publish(MemberId to, net::Topic topic, net::Message message) override {
    if (tamper_) tamper_(member_id_, count_++, message.payload);
    inner_.publish(to, topic, std::move(message));
  }
  std::optional<net::Message> take_newest(MemberId from, net::Topic topic) override {
    return inner_.take_newest(from, topic);
  }
  void set_phase(std::string_view phase) override { inner_.set_phase(phase); }
  net::Traffic traffic() const override { return inner_.traffic(); }

 private:
  net::Transport& inner_;
  MemberId member_id_;
  const Tamper& tamper_;
  int count_ = 0;
};

/// The agents' outcomes, then the hub's. The last agent asks for its own gap.
std::vector<Outcome> run(const std::vector<Share>& shares, const Tamper& tamper = {},
                         Method method = Method::kNewton, double last_gap = 1e-5) {
  const Roster roster = roster_of(static_cast<int>(shares.size()));
  net::MemoryNetwork network(roster.size() + 1);
  const StopSource stop;
  const auto play = [&](MemberId id) {
    TamperedTransport transport(network.transport(id), id, tamper);
    Team team(roster, id, transport, stop);
    SilentObserver observer;
    if (id == roster.hub()) return serve(team);
    return solve(team, shares[id],
                 {.method = method,
                  .gap = id + 1 == roster.size() ? last_gap : 1e-5,
                  .max_iterations = 20},
                 observer)
        .outcome;
  };
  std::vector<std::future<Outcome>> threads;
  for (MemberId id = 0; id <= roster.size(); ++id) {
    threads.push_back(std::async(std::launch::async, play, id));
  }
  std::vector<Outcome> outcomes;
  outcomes.reserve(threads.size());
  for (std::future<Outcome>& thread : threads) outcomes.push_back(thread.get());
  return outcomes;
}

std::vector<Share> three_shares() {
  const PoseGraph graph = generate_mission({.robots = 3, .poses_per_robot = 8}).graph;
  return make_shares(graph, cut_into_runs(graph, 3), 3);
}

void expect_all_fail(const std::vector<Outcome>& outcomes, const std::string& hubs_reason) {
  EXPECT_THAT(outcomes, testing::Each(testing::Field(&Outcome::status, Status::kFailed)));
  EXPECT_THAT(outcomes.back().reason, testing::HasSubstr(hubs_reason));
}

TEST(Faults, GarbageIsRefusedByItsSendersName) {
  expect_all_fail(run(three_shares(),
                      [](MemberId sender, int count, std::string& payload) {
                        if (sender == 2 && count == 3) payload = "\xff\xff\xff";
                      }),
                  "r2 cannot be worked with");
}

TEST(Faults, DifferingCopiesOfASharedMeasurementAreRefused) {
  std::vector<Share> shares = three_shares();
  const auto shared = std::ranges::find_if(shares[0].graph.measurements, [&](const auto& edge) {
    return shares[0].ownership.owner(edge.from) != shares[0].ownership.owner(edge.to);
  });
  shared->relative.translation.x() += 1e-4;
  expect_all_fail(run(shares), "do not hold the same measurements");
}

TEST(Faults, RobotsWithDifferentSettingsProveNothing) {
  expect_all_fail(run(three_shares(), {}, Method::kNewton, 2e-5), "settings differ");
}

TEST(Faults, GarbageAmongPeersEndsTheWholeTeam) {
  const std::vector<Share> shares = three_shares();
  for (int when = 0; when < 60; ++when) {
    SCOPED_TRACE(when);
    const auto spoil = [&](MemberId sender, int count, std::string& payload) {
      if (sender == 1 && count == when) payload = "\xff";
    };
    const Method method = when % 2 == 0 ? Method::kAcceleratedRbcd : Method::kAsapp;
    expect_all_fail(run(shares, spoil, method), "cannot be worked with");
  }
}

TEST(Faults, AnyDamageToAnyMessageEndsInAnOutcome) {
  const std::vector<Share> shares = three_shares();
  int failures = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto victim = static_cast<MemberId>(random.below(4));
    const auto when = static_cast<int>(random.below(victim == 3 ? 30 : 12));
    const std::vector<Outcome> outcomes =
        run(shares, [&](MemberId sender, int count, std::string& bytes) {
          if (sender != victim || count != when || bytes.empty()) return;
          const std::size_t place = random.below(bytes.size());
          if (seed % 4 == 0) bytes.resize(place);
          if (seed % 4 != 0) bytes[place] = static_cast<char>(random.below(256));
        });
    for (const Outcome& outcome : outcomes) EXPECT_FALSE(outcome.reason.empty());
    if (outcomes.back().status == Status::kFailed) ++failures;
  }
  EXPECT_GT(failures, 100);
}

}  // namespace
}  // namespace covey
