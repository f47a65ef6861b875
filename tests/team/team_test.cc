#include "common/team/team.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <future>

#include "common/base/errors.h"
#include "common/net/memory_network.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::ThrowsMessage;

class TeamTest : public testing::Test {
 public:
  Team member(MemberId id) { return {roster, id, network.transport(id), stop}; }

  /// Every agent asks the hub twice, and the hub answers by adding "!". Returns each one's hops.
  std::vector<std::uint32_t> hops_after_two_rounds() {
    std::vector<std::future<std::uint32_t>> agents;
    agents.reserve(roster.size());
    for (MemberId id = 0; id < roster.size(); ++id) {
      agents.push_back(std::async(std::launch::async, [this, id] {
        Team agent = member(id);
        EXPECT_EQ(agent.ask_hub(agent.ask_hub(roster.name(id))), roster.name(id) + "!!");
        return agent.hops();
      }));
    }
    Team hub = member(roster.hub());
    for (int round = 0; round < 2; ++round) {
      std::vector<std::string> replies = hub.gather();
      for (std::string& reply : replies) reply += '!';
      hub.scatter(replies);
    }
    std::vector<std::uint32_t> hops(agents.size());
    std::ranges::transform(agents, hops.begin(), [](auto& agent) { return agent.get(); });
    return hops;
  }

  Roster roster{.agents = {"a", "b", "c"}};
  net::MemoryNetwork network{4};
  StopSource stop;
};

TEST_F(TeamTest, ARoundWithAServerIsTwoHops) {
  roster.has_server = true;
  EXPECT_THAT(hops_after_two_rounds(), ElementsAre(4, 4, 4));
}

TEST_F(TeamTest, TheAgentThatPlaysTheHubHearsItsAnswerAHopSooner) {
  EXPECT_THAT(hops_after_two_rounds(), ElementsAre(3, 4, 4));
}

TEST_F(TeamTest, ALoneAgentMakesNoHops) {
  roster.agents = {"a"};
  EXPECT_THAT(hops_after_two_rounds(), ElementsAre(0));
}

TEST_F(TeamTest, HopsFollowTheLongestChain) {
  Team a = member(0);
  Team b = member(1);
  Team c = member(2);
  a.send(1, "first");
  a.send(1, "alongside");
  a.send(2, "direct");
  b.receive(0);
  b.receive(0);
  b.send(2, "passed on");
  EXPECT_EQ(c.receive(1), "passed on");
  EXPECT_EQ(c.receive(0), "direct");
  EXPECT_THAT((std::vector{a.hops(), b.hops(), c.hops()}), ElementsAre(0, 1, 2));
}

TEST_F(TeamTest, AnOverdueStopEndsAWaitWithItsReason) {
  stop.request_at(StopSource::Clock::now() - 1h, "Time ran out.");
  EXPECT_THAT([&] { member(0).receive(1); }, ThrowsMessage<Stopped>("Time ran out."));
}

TEST_F(TeamTest, TryingToReceiveNeverWaits) {
  Team a = member(0);
  EXPECT_EQ(a.try_receive(1), std::nullopt);
  member(1).send(0, "fresh");
  EXPECT_EQ(a.try_receive(1), "fresh");
  EXPECT_EQ(a.try_receive(1), std::nullopt);
  EXPECT_EQ(a.hops(), 1);
}

TEST_F(TeamTest, ValuesCountHops) {
  Team a = member(0);
  Team b = member(1);
  a.publish(1, 5, "there");
  EXPECT_EQ(b.take_newest(0, 5), "there");
  b.publish(0, 5, "and back");
  EXPECT_EQ(a.take_newest(1, 5), "and back");
  EXPECT_EQ(a.hops(), 2);
}

TEST_F(TeamTest, AHubOnCallOutwaitsTheUsualGrace) {
  stop.request_at(StopSource::Clock::now() - 5s, "Time ran out.");
  Team hub = member(roster.hub());
  EXPECT_THROW(hub.gather(), Stopped);
  hub.set_waiting(Waiting::kIdle);
  auto final_outcomes = std::async(std::launch::async, [&] { return hub.gather(); });
  EXPECT_EQ(final_outcomes.wait_for(150ms), std::future_status::timeout);
  for (MemberId id = 0; id < roster.size(); ++id) member(id).tell_hub(roster.name(id));
  EXPECT_THAT(final_outcomes.get(), ElementsAre("a", "b", "c"));

  stop.request_at(StopSource::Clock::now() - 34s, "Time ran out.");
  EXPECT_THROW(hub.gather(), Stopped);
}

TEST(StopSource, TheFirstRequestGivesTheReasonAndTheSecondEndsTheGrace) {
  StopSource stop;
  stop.request_at(StopSource::Clock::now() + 1h, "Later.");
  EXPECT_EQ(stop.reason(), std::nullopt);
  stop.request("First.");
  EXPECT_FALSE(stop.overdue());
  stop.request("Second.");
  EXPECT_TRUE(stop.overdue());
  EXPECT_TRUE(stop.overdue(1h));
  EXPECT_EQ(stop.reason(), "First.");
}

}  // namespace
}  // namespace covey
