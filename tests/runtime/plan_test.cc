// Settings, the team file, and how an input must fit them.

#include <gmock/gmock.h>

#include <limits>
#include <string>
#include <tuple>
#include <utility>

#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/net/loopback.h"
#include "runtime/config/team_file.h"
#include "runtime/input/graph_plan.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using net::is_loopback;

using Typed = std::vector<std::pair<std::string, std::string>>;

Settings settings_from(const Typed& values) {
  Settings settings;
  for (const auto& [name, text] : values) {
    const Setting& setting = *find_setting(name);
    setting.apply(setting.flag(), text, settings);
  }
  return settings;
}

Settings unusual_settings() {
  return settings_from({{"method", "rbcd++"},
                        {"topology", "server"},
                        {"init", "two-stage"},
                        {"certify", "none"},
                        {"gap", "3e-7"},
                        {"max_iterations", "0"},
                        {"time_limit", "1.5min"},
                        {"seed", "9223372036854775807"},
                        {"rank", "7"},
                        {"selection", "uniform"},
                        {"colouring", "off"},
                        {"restart", "30"},
                        {"step", "0.25"},
                        {"rate", "50"},
                        {"partition", "metis"},
                        {"skip_bad_lines", "on"},
                        {"default_information", "2.5"},
                        {"toro_order", "g2o"},
                        {"delay", "50ms"},
                        {"jitter", "1e-5s"},
                        {"drop", "0.45"},
                        {"bandwidth", "2.5Mbit/s"}});
}

TEST(Settings, ReadUnits) {
  const Settings settings = unusual_settings();
  EXPECT_EQ(settings.topology, Topology::kServer);
  const SolveOptions& solve = settings.solve;
  EXPECT_THAT(
      std::tie(solve.method, solve.init, solve.certify, solve.gap, solve.max_iterations, solve.seed,
               solve.rank, solve.selection, solve.colouring, solve.restart, solve.step, solve.rate),
      testing::FieldsAre(Method::kAcceleratedRbcd, Init::kTwoStage, Certify::kNone, 3e-7, 0,
                         std::numeric_limits<std::int64_t>::max(), 7, Selection::kUniform, false,
                         30, 0.25, 50));
  EXPECT_EQ(settings.time_limit, net::Seconds(90));
  EXPECT_THAT(settings.network,
              testing::FieldsAre(net::Seconds(0.05), net::Seconds(1e-5), 0.45, 2.5e6,
                                 net::Seconds(0), net::Seconds(0), testing::IsEmpty()));
  EXPECT_EQ(settings_from({{"time_limit", "2"}}).time_limit, net::Seconds(2));
}

TEST(Settings, ReadBackWhatTheyPrint) {
  for (const Settings& original :
       {Settings{}, unusual_settings(), settings_from({{"method", "asapp"}})}) {
    Typed printed;
    for (const auto& [name, value] : list_settings(original)) {
      printed.emplace_back(name, to_text(value));
    }
    EXPECT_EQ(list_settings(settings_from(printed)), list_settings(original));
  }
}

TEST(Settings, RefuseABadValueByFlagValueAndRule) {
  const Typed bad = {{"method", "magic"},
                     {"topology", ""},
                     {"gap", "0"},
                     {"gap", "nan"},
                     {"gap", "-1e-5"},
                     {"gap", "1e-5x"},
                     {"drop", "1"},
                     {"drop", "-0.1"},
                     {"drop", "inf"},
                     {"delay", "50"},
                     {"delay", "-1ms"},
                     {"delay", "nans"},
                     {"delay", "ms"},
                     {"jitter", "2h"},
                     {"bandwidth", "0bit"},
                     {"bandwidth", "1MB"},
                     {"time_limit", "0"},
                     {"time_limit", "1e300s"},
                     {"seed", "-1"},
                     {"seed", "9223372036854775808"},
                     {"rank", "1"},
                     {"rank", "17"},
                     {"colouring", "yes"},
                     {"restart", "0"},
                     {"restart", "auto"},
                     {"step", "0"},
                     {"rate", "auto"},
                     {"rate", "1e7"},
                     {"max_iterations", "1.5"},
                     {"max_iterations", "2147483648"}};
  for (const auto& value : bad) {
    const Setting& setting = *find_setting(value.first);
    EXPECT_THAT([&] { settings_from({value}); },
                is_refused_with(setting.flag() + " is '" + value.second + "', but must be " +
                                setting.rule));
  }
  EXPECT_EQ(find_setting("topology")->rule, "one of: peer, server");
}

TEST(Settings, AreListedAsTheMethodUsesThem) {
  using testing::Contains;
  using testing::Field;
  using testing::Not;
  const auto listed = [](const char* method) {
    return list_settings(settings_from({{"method", method}}));
  };
  const auto has = [](const char* name) { return Contains(Field(&NamedSetting::name, name)); };
  EXPECT_THAT(listed("newton"), Contains(NamedSetting{"certify", "cholesky"}));
  EXPECT_THAT(listed("newton"), Not(has("rank")));
  EXPECT_THAT(listed("rbcd"), Contains(NamedSetting{"init", "chordal"}));
  EXPECT_THAT(listed("rbcd"), Contains(NamedSetting{"max_iterations", std::int64_t{50'000}}));
  EXPECT_THAT(listed("rbcd"), testing::AllOf(has("selection"), Not(has("restart"))));
  EXPECT_THAT(listed("rbcd++"), Contains(NamedSetting{"restart", "adaptive"}));
  EXPECT_THAT(listed("asapp"), testing::AllOf(has("rank"), has("step"), Not(has("colouring"))));
}

TEST(TeamPlan, HasAHubOnlyIfAStepNeedsOne) {
  const PoseGraph graph = generate_mission({.robots = 2, .poses_per_robot = 8}).graph;
  const auto hub = [&](const Typed& values) {
    return plan_team(graph, 2, settings_from(values)).identity().hub;
  };
  EXPECT_TRUE(hub({{"certify", "power"}}));
  EXPECT_FALSE(hub({{"method", "rbcd"}}));
  EXPECT_TRUE(hub({{"method", "rbcd"}, {"certify", "cholesky"}}));
  EXPECT_TRUE(hub({{"method", "asapp"}, {"init", "two-stage"}}));
  EXPECT_EQ(hub({{"method", "asapp"}, {"topology", "server"}}), 2);
}

TEST(TeamPlan, RefusesARankBelowTheDimension) {
  const PoseGraph graph = generate_mission({.robots = 2, .poses_per_robot = 8}).graph;
  TeamPlan plan = plan_team(graph, 2, {.solve = {.method = Method::kNewton, .rank = 2}});
  plan.settings.solve.method = Method::kRbcd;
  const auto refusal = is_refused_with("--rank is 2, but must be at least 3");
  EXPECT_THAT([&] { plan_team(graph, 2, plan.settings); }, refusal);
  EXPECT_THAT([&] { own_share(make_shares(graph, plan.ownership, 2)[0].graph, "f", plan, 0); },
              refusal);
}

TEST(Loopback, IsToldFromOtherHosts) {
  for (const char* host : {"127.0.0.1", "127.8.9.1", "localhost", "[::1]"}) {
    EXPECT_TRUE(is_loopback({host, 1})) << host;
  }
  for (const char* host : {"*", "0.0.0.0", "192.0.2.1", "127.0.0.1.invalid", "[::]"}) {
    EXPECT_FALSE(is_loopback({host, 1})) << host;
  }
}

const std::string two_agents = R"(format = 1
id = "c0ffee"
[settings]
drop = 0.25
[[agent]]
name = "ann"
address = "tcp://127.0.0.1:7001"
input = "maps/ann.g2o"
poses = ["0-9", "20"]
[[agent]]
name = "bob"
address = "tcp://127.0.0.1:7002"
poses = ["100-18446744073709551615"]
)";

TEST(TeamFile, GivesOwnersAndInputsRelativeToItself) {
  const TempDir dir;
  const TeamPlan plan = read_team_file(dir.write("team.toml", two_agents));
  EXPECT_EQ(plan.id, 0xc0ffee);
  EXPECT_EQ(plan.settings.network.drop, 0.25);
  EXPECT_EQ(plan.agents.at(0).input, dir / "maps/ann.g2o");
  EXPECT_TRUE(plan.agents.at(1).input.empty());
  EXPECT_EQ(plan.ownership.owner(20), 0);
  EXPECT_EQ(plan.ownership.owner(21), std::nullopt);
  EXPECT_EQ(plan.ownership.owner(std::numeric_limits<Key>::max()), 1);
  EXPECT_THAT([&] { plan.agent_id("eve"); }, is_refused_with("ann, bob"));
  EXPECT_THAT([&] { plan.server_id(); }, is_refused_with("needs no server"));
}

TEST(TeamFile, SurvivesWriting) {
  TeamPlan plan = parse_team_file(two_agents, "team.toml");
  plan.settings = unusual_settings();
  plan.server = {"localhost", 7000};
  plan.agents[1].input = "a \"quoted\"\\ name\n.g2o";
  const std::string text = format_team_file(plan);
  const TeamPlan read = parse_team_file(text, "team.toml");
  EXPECT_EQ(format_team_file(read), text);
  EXPECT_EQ(read.agents.at(1).input, plan.agents[1].input);
  EXPECT_EQ(list_settings(read.settings), list_settings(plan.settings));
}

TEST(TeamFile, IsRefusedWithLineAndCause) {
  struct Case {
    std::string from;
    std::string to;
    std::string message;
  };
  const std::vector<Case> cases = {
      {"format = 1", "format = 2", "t:1: this version reads only format = 1"},
      {"c0ffee", "tea", "t:2: id must be"},
      {"drop = 0.25", "drop = nan", "t:4: drop is 'nan'"},
      {"drop = 0.25", "drop = [1]", "t:4: this must be a string or a number"},
      {"drop = 0.25", "dorp = 0.25", "t:4: the key 'dorp' is unknown"},
      {"drop = 0.25", "drop = = 1", "t:4: "},
      {"drop = 0.25", "topology = 'server'", "t:3: the server topology needs a [server]"},
      {"input =", "inputs =", "t:8: the key 'inputs' is unknown"},
      {"name = \"bob\"", "", "t:10: 'name' is missing"},
      {"\"bob\"", "\"../bob\"", "t:11: the name '../bob'"},
      {"\"bob\"", "\"server\"", "t:11: the name 'server'"},
      {"\"bob\"", "\"ann\"", "t:11: two agents are named 'ann'"},
      {"7002", "7001", "t:12: two members have the address"},
      {"7002", "70000", "t:12: the address"},
      {"\"20\"", "20", "t:9: this must be a string"},
      {"\"0-9\"", "\"9-0\"", "t:9: the poses 9-0 run backwards"},
      {"100-", "9-", "t:13: pose 9 is given to a robot twice"},
      {"615", "616", "t:13: the poses '100-18446744073709551616'"},
  };
  for (const Case& bad : cases) {
    std::string text = two_agents;
    text.replace(text.find(bad.from), bad.from.size(), bad.to);
    EXPECT_THAT([&] { parse_team_file(text, "t"); }, is_refused_with(bad.message));
  }
}

TEST(OwnShare, MustFitThePlan) {
  const PoseGraph graph = generate_mission({.robots = 2, .poses_per_robot = 8}).graph;
  const TeamPlan plan = plan_team(graph, 2, {.solve = {.init = Init::kInput}});
  const PoseGraph mine = make_shares(graph, plan.ownership, 2).at(1).graph;
  const auto taking = [&](const PoseGraph& input) {
    return [&plan, input] { own_share(input, "f", plan, 1); };
  };
  EXPECT_THAT(taking(graph), is_refused_with("touches none of the poses of robot1"));

  PoseGraph input = mine;
  input.measurements.back().to = 99;
  EXPECT_THAT(taking(input), is_refused_with("f: pose 99 belongs to no agent"));

  input = mine;
  input.vertices.pop_back();
  EXPECT_THAT(taking(input), is_refused_with("f has none for pose 15"));

  input.vertices = graph.vertices;
  EXPECT_EQ(own_share(input, "f", plan, 1).graph.vertices.size(), 8);
}

}  // namespace
}  // namespace covey
