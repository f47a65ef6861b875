// Members as separate processes, with keys, that are killed, restarted and misconfigured.

#include <gmock/gmock.h>
#include <sys/resource.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <regex>
#include <thread>

#include "common/graph/subgraph.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "runtime/config/keys.h"
#include "runtime/config/team_file.h"
#include "runtime/launch/in_process.h"
#include "runtime/member/status.h"
#include "tests/cli/harness.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;

class Survival : public CommandTest {
 protected:
  void split(const Arguments& flags, const std::string& input = "mission.g2o") {
    ASSERT_EQ(run(Arguments{"split", input, "--agents=3", "--out=team"} + flags).code, 0);
    plan = read_team_file(dir / "team/team.toml");
  }

  void start(const std::string& name, const std::string& team = "team/team.toml",
             const Arguments& flags = {}) {
    const Arguments role =
        name == "server" ? Arguments{"server"} : Arguments{"agent", "--name", name};
    members.erase(name);
    members.try_emplace(name, dir.path(), role + Arguments{"--team", team, "--out=run"} + flags);
  }

  void start_all() {
    for (MemberId id = 0; id < plan.members(); ++id) start(plan.roster().name(id));
  }

  /// Signals a member that has `--on-signal leave`, and waits for its exit.
  void leave(const std::string& name, int signal = SIGTERM) {
    kill(members.at(name).pid(), signal);
    const Finished finished = members.at(name).wait();
    EXPECT_EQ(finished.code, 4) << finished.err;
    members.erase(name);
  }

  /// Until robot1 is in that phase, and has had an answer from the hub.
  bool await_phase(const std::string& phase) const {
    const std::regex row("robot1 +1 +" + phase + (phase == "start" ? " +[1-9]" : ""));
    // Asked from this process, as starting another could take longer than the phase.
    const net::Credentials credentials{read_secret_key(plan.key_file(0)), plan.public_keys()};
    return eventually(
        [&] { return std::regex_search(team_status(plan, credentials, net::Seconds(30)), row); });
  }

  /// Returns what they all wrote to standard error.
  std::string expect_exits(int code) {
    std::string said;
    for (auto& [name, member] : members) {
      const Finished finished = member.wait();
      EXPECT_EQ(finished.code, code) << name << ": " << finished.out << finished.err;
      said += finished.err;
    }
    members.clear();
    return said;
  }

  json merged(int code) const {
    const Finished finished = run({"merge", "run", "--out=out"});
    EXPECT_EQ(finished.code, code) << finished.err;
    return report();
  }

  double optimum_without(const std::string& name) const {
    const auto is_kept = [&](Key key) {
      return plan.roster().name(*plan.ownership.owner(key)) != name;
    };
    return solve_in_process(subgraph(read_g2o(dir / "mission.g2o"), is_kept), 1).report.cost;
  }

  void expect_cost(const json& result, const std::string& missing = "") const {
    const double optimum = optimum_without(missing);
    EXPECT_EQ(result.at("status"), missing.empty() ? "certified" : "partial")
        << result.at("reason");
    EXPECT_NEAR(result.at("cost"), optimum, 1e-5 * optimum);
    EXPECT_NEAR(written_cost(), optimum, 1e-5 * optimum);
  }

  TeamPlan plan;
  std::map<std::string, Process> members;
};

struct Death {
  std::string topology;
  std::string victim;
  std::string phase;
};

class Deaths : public Survival, public testing::WithParamInterface<Death> {
 protected:
  void kill_victim(const Arguments& flags) {
    split(flags + Arguments{"--topology", GetParam().topology, "--delay=150ms"});
    start_all();
    ASSERT_TRUE(await_phase(GetParam().phase));
    members.erase(GetParam().victim);
  }
};

std::vector<Death> deaths() {
  std::vector<Death> all;
  for (const char* phase : {"start", "optimise", "certify"}) {
    all.push_back({"peer", "robot0", phase});
    all.push_back({"peer", "robot1", phase});
    all.push_back({"server", "server", phase});
  }
  return all;
}

void PrintTo(const Death& death, std::ostream* out) {
  *out << death.victim << "_in_" << death.phase;
}
INSTANTIATE_TEST_SUITE_P(, Deaths, testing::ValuesIn(deaths()), testing::PrintToStringParamName());

TEST_P(Deaths, WithARestartChangeNothing) {
  kill_victim({});
  start(GetParam().victim);
  EXPECT_THAT(expect_exits(0), HasSubstr(GetParam().victim + " has restarted"));
  const json result = merged(0);
  expect_cost(result);
  EXPECT_GT(result.at("epochs"), 1);
}

TEST_P(Deaths, WithoutOneLeaveTheSurvivorsOptimum) {
  const std::string& victim = GetParam().victim;
  kill_victim({"--patience=1s", "--linger=0"});
  EXPECT_THAT(expect_exits(3), HasSubstr(victim + " has died"));
  const json result = merged(3);
  expect_cost(result, victim);
  EXPECT_THAT(result.at("missing"), ElementsAre(victim));
}

TEST_F(Survival, ALateMemberIsTakenInAfterAPartialResult) {
  split({"--patience=500ms"});
  start("robot0");
  start("robot1");
  ASSERT_TRUE(eventually([&] {
    return std::regex_search(
        run({"status", "--team=team/team.toml", "--timeout=300ms"}).out,
        std::regex("robot0 .* lingering .* robot2\nrobot1 .* lingering .*\nrobot2 +no answer"));
  }));
  expect_cost(merged(3), "robot2");
  start("robot2");
  expect_exits(0);
  expect_cost(merged(0));
}

TEST_F(Survival, MembersNeedNotAgreeOnTheTransport) {
  split({});
  start("robot0");
  start("robot1", "team/team.toml", {"--transport=tcp"});
  start("robot2");
  expect_exits(0);
  const auto settings_of = [&](const std::string& name) {
    return json::parse(read_file(dir / ("run/" + name + ".record.json"))).at("team").at("settings");
  };
  EXPECT_EQ(settings_of("robot0").at("transport"), "auto");
  EXPECT_EQ(settings_of("robot1").at("transport"), "tcp");
  const json result = merged(0);
  expect_cost(result);
  EXPECT_FALSE(result.at("settings").contains("transport"));
}

TEST_F(Survival, EmulatedLossAboveTcpGetsAWarning) {
  const auto warnings = [&](const Arguments& flags) {
    return run(Arguments{"split", "mission.g2o"} + flags).err;
  };
  EXPECT_THAT(warnings({"--out=a", "--transport=tcp", "--drop=0.1"}),
              HasSubstr("TCP does not see"));
  EXPECT_EQ(warnings({"--out=b", "--transport=tcp"}), "");
  EXPECT_EQ(warnings({"--out=c", "--drop=0.1"}), "");
}

class Departures : public Deaths {};
INSTANTIATE_TEST_SUITE_P(, Departures, testing::ValuesIn(deaths()),
                         testing::PrintToStringParamName());

TEST_P(Departures, SpoilNoResultAndTheTeamCertifiesOnTheirReturn) {
  const std::string& victim = GetParam().victim;
  split({"--topology", GetParam().topology, "--delay=150ms", "--on-signal=leave"});
  start_all();
  ASSERT_TRUE(await_phase(GetParam().phase));
  // With one member frozen, the run cannot end in the second that the victim takes to leave.
  const pid_t other = members.at("robot2").pid();
  kill(other, SIGSTOP);
  leave(victim);
  kill(other, SIGCONT);
  // In the last phase the victim may have had all that it needed for the team's true result.
  if (const auto record = dir / ("run/" + victim + ".record.json"); exists(record)) {
    EXPECT_EQ(json::parse(read_file(record)).at("status"), "certified");
  }
  start(victim);
  EXPECT_THAT(expect_exits(0), HasSubstr(victim + " has restarted"));
  expect_cost(merged(0));
}

TEST_F(Survival, ATeamLingersForAMemberThatLeftButNotForOneThatDied) {
  split({"--patience=1s", "--linger=1h", "--delay=150ms"});
  const auto start_the_run = [&] {
    std::filesystem::remove_all(dir / "run");
    start("robot0");
    start("robot1", "team/team.toml", {"--on-signal=leave"});
    start("robot2");
    ASSERT_TRUE(await_phase("optimise"));
  };
  start_the_run();
  members.erase("robot1");
  EXPECT_THAT(expect_exits(3), HasSubstr("robot1 has died"));

  start_the_run();
  leave("robot1", SIGINT);
  ASSERT_TRUE(eventually([&] { return run({"merge", "run", "--out=out"}).code == 3; }));
  // A team gives a dead member only its patience, which here is under 3 s.
  std::this_thread::sleep_for(std::chrono::seconds(5));
  start("robot1");
  EXPECT_THAT(expect_exits(0),
              testing::AllOf(HasSubstr("robot1 has left"), HasSubstr("robot1 resumes")));
  expect_cost(merged(0));
}

TEST_F(Survival, AMemberThatLeavesWhileItLingersKeepsItsResult) {
  split({"--patience=500ms", "--linger=1h", "--on-signal=leave"});
  start("robot0");
  start("robot1");
  ASSERT_TRUE(eventually([&] { return run({"merge", "run", "--out=out"}).code == 3; }));
  const std::string record = read_file(dir / "run/robot1.record.json");
  leave("robot1");
  EXPECT_EQ(read_file(dir / "run/robot1.record.json"), record);
  start("robot1");
  start("robot2");
  expect_exits(0);
  expect_cost(merged(0));
}

TEST_F(Survival, AMemberMayLeaveBeforeItsTeamHasCome) {
  split({"--on-signal=leave"});
  start("robot1");
  ASSERT_TRUE(eventually(
      [&] { return run({"status", "--team=team/team.toml", "--timeout=300ms"}).code == 0; }));
  leave("robot1");
  EXPECT_FALSE(exists(dir / "run/robot1.record.json"));
  start_all();
  expect_exits(0);
  expect_cost(merged(0));
}

TEST_F(Survival, Sigusr1StopsATeamWhoseMembersWouldLeave) {
  split({"--on-signal=leave", "--method=rbcd", "--init=tree", "--delay=100ms"});
  start_all();
  ASSERT_TRUE(await_phase("optimise"));
  kill(members.at("robot1").pid(), SIGUSR1);
  expect_exits(3);
  EXPECT_EQ(merged(3).at("status"), "stopped");
}

TEST_F(Survival, OnlyAgentsAndServersTakeOnSignal) {
  EXPECT_EQ(run({"solve", "mission.g2o", "--on-signal=leave"}).code, 2);
  EXPECT_THAT(run({"server", "--on-signal=go"}).err,
              HasSubstr("--on-signal is 'go', but must be one of: stop, leave"));
}

// tests/docs runs the manual's commands, but not this one, which needs a team at work.
TEST_F(Survival, TheManualsSampleOfStatusHasTheRealHeading) {
  split({});
  start("robot0");
  std::string table;
  ASSERT_TRUE(eventually([&] {
    table = run({"status", "--team=team/team.toml", "--timeout=300ms"}).out;
    return !table.empty();
  }));
  const std::string heading = table.substr(0, table.find('\n') + 1);
  EXPECT_THAT(read_file(COVEY_DOCS "/faults.md"),
              HasSubstr("$ covey status --team team/team.toml\n" + heading));
}

TEST_F(Survival, ASignalToOneEndsTheLingeringOfAll) {
  split({"--patience=500ms", "--linger=1h"});
  start("robot0");
  start("robot1");
  ASSERT_TRUE(eventually([&] { return run({"merge", "run", "--out=out"}).code == 3; }));
  kill(members.at("robot1").pid(), SIGINT);
  expect_exits(3);
  expect_cost(merged(3), "robot2");
}

TEST_F(Survival, AnEarlierResultIsNotLostToAPoorerOne) {
  split({"--patience=1s", "--linger=0"});
  start_all();
  expect_exits(0);
  start("robot0");
  EXPECT_THAT(expect_exits(0), HasSubstr("its earlier output stands"));
  expect_cost(merged(0));

  start("robot0");
  start("robot1");
  EXPECT_THAT(expect_exits(3), HasSubstr("is kept in run/superseded"));
  expect_cost(merged(3), "robot2");
  EXPECT_EQ(run({"merge", "run", "run/superseded", "--out=out"}).code, 0);
  expect_cost(report());
}

TEST_F(Survival, AnInterruptedWaitLeavesAnEarlierResultAlone) {
  split({});
  start_all();
  expect_exits(0);
  start("robot1");
  ASSERT_TRUE(eventually(
      [&] { return run({"status", "--team=team/team.toml", "--timeout=300ms"}).code == 0; }));
  kill(members.at("robot1").pid(), SIGINT);
  expect_exits(0);
  expect_cost(merged(0));
}

TEST_F(Survival, MergeTellsTwoRunsOfOneTeamApart) {
  split({"--certify=none"});
  start_all();
  expect_exits(0);
  const std::string stale = read_file(dir / "run/robot2.record.json");
  start_all();
  expect_exits(0);
  dir.write("run/robot2.record.json", stale);
  const Finished finished = run({"merge", "run"});
  EXPECT_EQ(finished.code, 2);
  EXPECT_THAT(finished.err, HasSubstr("not from the same run"));
}

TEST_F(Survival, MembersWithNoDirectLinkAreRelayed) {
  split({"--patience=3s"});
  // Each of the two looks for the other at a loopback address where it does not listen.
  for (const auto& [self, other] : {std::pair<MemberId, MemberId>(0, 2), {2, 0}}) {
    TeamPlan blind = plan;
    blind.address(other).host = "127.0.0.2";
    dir.write(plan.agents[self].name + ".toml", format_team_file(blind));
    start(plan.agents[self].name, plan.agents[self].name + ".toml");
  }
  start("robot1");
  expect_exits(0);
  const json result = merged(0);
  expect_cost(result);
  // The other links have carried only hellos that got no answer.
  for (const json& link : result.at("links"))
    EXPECT_EQ(link.contains("transport"), link.at("from") == "robot1" || link.at("to") == "robot1");
}

TEST_F(Survival, BundleAdjustmentOutlivesItsServerAndARestart) {
  ASSERT_EQ(run({"generate", "cameras", "--frames=12", "--landmarks=40", "--out=scene.txt"}).code,
            0);
  ASSERT_EQ(run({"bundle", "scene.txt", "--agents=3", "--out=calm"}).code, 0);
  split({"--delay=20ms", "--patience=2s", "--linger=0"}, "scene.txt");
  start_all();
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(dir / "run/robot2.checkpoint"); }));
  members.erase("server");
  start("robot2");
  EXPECT_THAT(expect_exits(3), HasSubstr("robot2 resumes from its checkpoint"));
  const double calm = report("calm").at("cost");
  EXPECT_NEAR(merged(3).at("cost"), calm, 1e-3 * calm);
}

TEST_F(Survival, DifferentSettingsAreRefusedByName) {
  split({"--patience=1s"});
  TeamPlan other = plan;
  other.settings.solve.gap = 0.01;
  dir.write("other.toml", format_team_file(other));
  start("robot0");
  start("robot1", "other.toml");
  const std::string said = expect_exits(2);
  EXPECT_THAT(said, HasSubstr("cannot work with robot1: gap is 0.01 there and 1e-05 here"));
  EXPECT_THAT(said, HasSubstr("cannot work with robot0: gap is 1e-05 there and 0.01 here"));
}

TEST_F(Survival, AnotherMembersKeyIsRefusedAtOnce) {
  split({});
  const Finished finished =
      run({"agent", "--team=team/team.toml", "--name=robot0", "--key=team/keys/robot1.key"});
  EXPECT_EQ(finished.code, 2);
  EXPECT_THAT(finished.err, HasSubstr("robot1.key is not the secret key"));
}

TEST_F(Survival, StatusSaysSoWhenNobodyAnswers) {
  split({});
  const Finished finished = run({"status", "--team=team/team.toml", "--timeout=50ms"});
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.err, HasSubstr("no member answered"));
}

TEST_F(Survival, ADamagedCheckpointIsNamedAndCostsNothing) {
  split({});
  start_all();
  expect_exits(0);
  dir.write("run/robot1.checkpoint", read_file(dir / "run/robot1.checkpoint").substr(0, 30));
  start_all();
  EXPECT_THAT(expect_exits(0), HasSubstr("run/robot1.checkpoint is damaged"));
  expect_cost(merged(0));
}

TEST_F(Survival, ADiskWithNoRoomLeavesTheEarlierOutputWhole) {
  split({"--patience=1s", "--linger=0"});
  start_all();
  expect_exits(0);
  const std::string earlier =
      read_file(dir / "run/robot1.estimate.g2o") + read_file(dir / "run/robot1.record.json");

  start("robot1");
  const rlimit room{.rlim_cur = 2000, .rlim_max = 2000};
  ASSERT_EQ(prlimit(members.at("robot1").pid(), RLIMIT_FSIZE, &room, nullptr), 0);
  start("robot0");
  start("robot2");
  const Finished finished = members.extract("robot1").mapped().wait();
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.err, HasSubstr("going on without a new checkpoint"));
  EXPECT_THAT(finished.err, HasSubstr("cannot write run/robot1.input.g2o"));
  EXPECT_EQ(read_file(dir / "run/robot1.estimate.g2o") + read_file(dir / "run/robot1.record.json"),
            earlier);
  expect_exits(3);
  expect_cost(merged(3), "robot1");
}

}  // namespace
}  // namespace covey
