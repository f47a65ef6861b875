#include "runtime/config/network_profile.h"

#include <gmock/gmock.h>

#include "common/graph/generate.h"
#include "runtime/config/team_file.h"
#include "runtime/input/graph_plan.h"
#include "tests/support/expect.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::IsEmpty;

constexpr std::string_view kCave = R"(# Any text: it's "kept", \ and all.
like = "field"
drop = 0.25

[[link]]
around = "robot2"
like = "radio"
burst = "1s"
calm = "9s"

[[link]]
from = "robot2"
to = "robot0"
delay = "2s"

[[outage]]
between = ["robot0", "robot1"]
start = "5s"
length = "10s"
every = "1min"
)";

net::Conditions link(const std::string& from, const std::string& to) {
  const NetworkProfile profile = NetworkProfile::parse(kCave);
  return profile.link(profile.defaults(), from, to);
}

TEST(NetworkProfiles, GiveEachDirectedLinkItsOwnConditions) {
  EXPECT_THAT(link("robot1", "robot3"), FieldsAre(100ms, 50ms, 0.25, 16.8e6, 0s, 0s, IsEmpty()));
  EXPECT_THAT(link("robot0", "robot2"), FieldsAre(150ms, 30ms, 0.05, 250e3, 1s, 9s, IsEmpty()));
  EXPECT_THAT(link("robot2", "robot0"), FieldsAre(2s, 30ms, 0.05, 250e3, 1s, 9s, IsEmpty()));
  EXPECT_THAT(link("robot1", "robot0").outages, ElementsAre(FieldsAre(5s, 10s, 60s)));
}

TEST(NetworkProfiles, TimeoutsAllowForTheSlowestOfEach) {
  const NetworkProfile profile = NetworkProfile::parse(kCave);
  const net::Conditions slowest = profile.slowest(profile.defaults());
  EXPECT_THAT(std::tie(slowest.delay, slowest.jitter, slowest.bits_per_second),
              FieldsAre(2s, 50ms, 250e3));
}

TEST(NetworkProfiles, TravelInTheTeamFileWithWhatFlagsChanged) {
  Settings settings;
  find_setting("network")->apply("", kCave, settings);
  find_setting("drop")->apply("", "0", settings);
  TeamPlan plan =
      plan_team(generate_mission({.robots = 3, .poses_per_robot = 4}).graph, 3, settings);
  for (MemberId id = 0; id < 3; ++id)
    plan.address(id) = net::Address::parse("tcp://127.0.0.1:2000" + std::to_string(id));
  const Settings read = parse_team_file(format_team_file(plan), "team.toml").settings;
  EXPECT_EQ(read.profile.text(), kCave);
  EXPECT_EQ(read.network.drop, 0);
  EXPECT_EQ(read.network.delay, 100ms);

  plan.agents[2].name = "other";
  EXPECT_THAT([&] { parse_team_file(format_team_file(plan), "team.toml"); },
              is_refused_with("names 'robot2', but the team is: robot0, robot1, other"));
}

TEST(NetworkProfiles, CanBeChosenByEditingTheTeamFile) {
  TeamPlan plan = plan_team(generate_mission({.robots = 1, .poses_per_robot = 4}).graph, 1, {});
  plan.address(0) = net::Address::parse("tcp://127.0.0.1:20000");
  std::string text = format_team_file(plan);
  constexpr std::string_view kNone = R"(network = "none")";
  text.replace(text.find(kNone), kNone.size(), R"(network = "radio")");
  EXPECT_EQ(parse_team_file(text, "team.toml").settings.network.delay, 150ms);
}

TEST(NetworkProfiles, ATableMustCoverSomeLink) {
  for (const std::string keys : {"around = ['a', 'b']", "from = 'a'\nto = 'a'"}) {
    EXPECT_THAT([&] { NetworkProfile::parse("[[outage]]\n" + keys).check_names({"a", "b"}); },
                is_refused_with("covers no link"));
  }
  EXPECT_NO_THROW(NetworkProfile::parse("[[outage]]").check_names({"a"}));
}

TEST(NetworkProfiles, BadOnesAreRefusedWithTheLineAndTheCause) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {"\n", "n:1: it says nothing"},
           {"delay = 50", "n:1: delay is '50', but must be a time"},
           {"\ndrop = 1.0", "n:2: drop is '1'"},
           {"like = '5g'", "one of: none, lan, wifi, field, radio"},
           {"dealy = '1s'", "'dealy' is unknown"},
           {"burst = '1s'", "go together"},
           {"[link]\ndrop = 0", "[[name]]"},
           {"[[link]]\nbetween = ['a']", "use around"},
           {"[[link]]\nfrom = 3", "n:2: this must be a string"},
           {"[[outage]]\nevery = '5s'", "less than every"},
           {"[[outage]]\nstart = '-1s'", "n:2: start is '-1s'"},
           {"delay = ", "n:1: "}}) {
    EXPECT_THAT([&] { NetworkProfile::parse(bad.first, "n"); }, is_refused_with(bad.second));
  }
}

}  // namespace
}  // namespace covey
