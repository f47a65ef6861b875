// Signals, deaths, and runs side by side.

#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <nlohmann/json.hpp>

#include "common/io/atomic_file.h"
#include "tests/cli/harness.h"

namespace covey {
namespace {

using testing::HasSubstr;

class Lifetime : public CommandTest {
 protected:
  /// Three agents and a server, kept busy by their network for seconds.
  Process slow_solve(const std::string& delay = "100ms") const {
    return {
        dir.path(),
        {"solve", "mission.g2o", "--out=out", "--agents=3", "--topology=server", "--delay", delay},
        Process::Errors::kToTerminal};
  }
};

TEST_F(Lifetime, CtrlCStopsTheWholeTeamAtItsBestIterate) {
  Process process = slow_solve();
  ASSERT_TRUE(process.await_shown("optimise  iteration 1"));
  kill(-process.pid(), SIGINT);
  expect_stopped(process.wait(), "SIGINT");
  // A member that took the one signal for two would have ended alone, between iterates.
  EXPECT_NEAR(report().at("trace").back().at("cost"), written_cost(), 1e-6 * written_cost());
}

TEST_F(Lifetime, ASignalAtLaunchStillGetsAnEstimate) {
  Process process = slow_solve();
  const std::vector<pid_t> children = process.await_children(4);
  kill(process.pid(), SIGTERM);
  expect_stopped(process.wait(), "SIGTERM");
  EXPECT_TRUE(std::ranges::none_of(children, is_running));
}

TEST_F(Lifetime, SignalsEndATeamThatCannotHearItself) {
  Process process = slow_solve("1h");
  ASSERT_TRUE(process.await_shown("start"));
  kill(process.pid(), SIGINT);
  ASSERT_TRUE(process.await_shown("again"));
  kill(process.pid(), SIGTERM);
  expect_stopped(process.wait(), "SIG");
}

TEST_F(Lifetime, NoChildOutlivesAKilledLauncher) {
  for (const bool at_work : {false, true}) {
    Process process = slow_solve("1h");
    const std::vector<pid_t> children = process.await_children(4);
    ASSERT_TRUE(!at_work || process.await_shown("start"));
    kill(process.pid(), SIGKILL);
    EXPECT_EQ(process.wait().code, 128 + SIGKILL);
    EXPECT_TRUE(eventually([&] { return std::ranges::none_of(children, is_running); }));
    EXPECT_FALSE(std::filesystem::exists(dir / "out"));
  }
}

TEST_F(Lifetime, ADeadMemberIsNamedAndTheRestGoOn) {
  for (const std::size_t victim : {0, 3}) {
    Process process = slow_solve("30ms");
    const std::vector<pid_t> children = process.await_children(4);
    ASSERT_TRUE(process.await_shown("start"));
    kill(children.at(victim), SIGKILL);
    const Finished finished = process.wait();
    EXPECT_EQ(finished.code, 3);
    ASSERT_EQ(report().at("missing").size(), 1);
    const std::string name = report().at("missing").front();
    EXPECT_THAT(finished.err,
                HasSubstr(name + " (process " + std::to_string(children[victim]) + ") was killed"));
    EXPECT_EQ(report().at("status"), "partial");
    EXPECT_NEAR(report().at("lower_bound"), written_cost(), 1e-5 * written_cost());
    EXPECT_TRUE(std::ranges::none_of(children, is_running));
  }
}

TEST_F(Lifetime, AFrozenMemberIsNamedAndLeftBehind) {
  Process process(dir.path(), {"solve", "mission.g2o", "--out=out", "--agents=3", "--delay=30ms",
                               "--patience=1s", "--linger=0"});
  const pid_t frozen = process.await_children(3).back();
  // It starts its threads once it has its share.
  const std::string threads = "/proc/" + std::to_string(frozen) + "/task";
  ASSERT_TRUE(eventually(
      [&] { return std::ranges::distance(std::filesystem::directory_iterator(threads)) > 1; }));
  kill(frozen, SIGSTOP);
  const Finished finished = process.wait();
  EXPECT_EQ(finished.code, 3);
  EXPECT_THAT(finished.err, HasSubstr("the team waits"));
  EXPECT_EQ(report().at("missing").size(), 1);
  EXPECT_FALSE(is_running(frozen));
}

TEST_F(Lifetime, RunsAtOnceDoNotCollide) {
  ASSERT_EQ(run({"generate", "city", "--dimension=2", "--poses=30", "--out=city.g2o"}).code, 0);
  const double mission_cost = solve({}).at("cost");
  const double city_cost = solve({}, 0, "city.g2o").at("cost");
  Process mission(dir.path(), {"solve", "mission.g2o", "--delay=5ms", "--out=a"});
  Process city(dir.path(), {"solve", "city.g2o", "--delay=5ms", "--out=b"});
  EXPECT_EQ(mission.wait().code, 0);
  EXPECT_EQ(city.wait().code, 0);
  EXPECT_EQ(report("a").at("cost"), mission_cost);
  EXPECT_EQ(report("b").at("cost"), city_cost);
}

TEST_F(Lifetime, AnAgentWhoseTeamNeverComesStopsAtItsTimeLimit) {
  ASSERT_EQ(
      run({"split", "mission.g2o", "--out=team", "--topology=server", "--time-limit=1ms"}).code, 0);
  EXPECT_EQ(run({"agent", "--team=team/team.toml", "--name=robot1", "--out=alone"}).code, 3);
  expect_stopped(run({"merge", "alone", "--out=out"}),
                 "without robot0, robot2, robot3, robot4, server");
}

}  // namespace
}  // namespace covey
