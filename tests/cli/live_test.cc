// Agents that follow their input, and replays.

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

constexpr std::string_view kEnd = "# covey: end\n";

class Following : public CommandTest {
 protected:
  void split(const Arguments& flags = {}) {
    const Finished finished =
        run(Arguments{"split", "mission.g2o", "--agents=2", "--out=team"} + flags);
    ASSERT_EQ(finished.code, 0) << finished.err;
    optimum = solve({}).at("cost");
  }

  /// The robot's edges as it would come by them, cut in two in the middle of a line.
  std::pair<std::string, std::string> halves(const std::string& name) const {
    PoseGraph share = read_g2o(dir / "team" / (name + ".g2o"));
    share.vertices.clear();
    std::ranges::stable_sort(share.measurements, {},
                             [](const Measurement& edge) { return std::max(edge.from, edge.to); });
    const std::string text = format_g2o(share);
    const std::size_t cut = text.find('\n', text.size() / 2) - 2;
    return {text.substr(0, cut), text.substr(cut)};
  }

  void append(const std::string& name, std::string_view text) const {
    std::ofstream(dir / (name + ".in"), std::ios::app) << text;
  }

  void start(const std::string& name, const Arguments& flags, int input = -1) {
    members.erase(name);
    members.try_emplace(
        name, dir.path(),
        Arguments{"agent", "--team=team/team.toml", "--out=run", "--name", name} + flags,
        Process::Errors::kToFile, input);
  }

  void follow(const std::string& name) { start(name, {"--follow", "--input", name + ".in"}); }

  /// Returns the other end of its standard input.
  Descriptor follow_a_pipe(const std::string& name) {
    auto [ours, theirs] = socket_pair();
    start(name, {"--follow", "--input=-"}, theirs.number());
    return std::move(ours);
  }

  static void pour(const Descriptor& pipe, std::string_view text) {
    ASSERT_EQ(write(pipe.number(), text.data(), text.size()), text.size());
  }

  /// Until the team has proved what it has.
  void await_proof(const std::string& name) const {
    const auto file = dir / "run" / (name + ".live.json");
    ASSERT_TRUE(eventually(
        [&] { return exists(file) && json::parse(read_file(file)).at("status") == "certified"; }));
  }

  Finished expect_exit(const std::string& name, int code) {
    const Finished finished = members.at(name).wait();
    EXPECT_EQ(finished.code, code) << finished.err;
    return finished;
  }

  void expect_the_batch_optimum() {
    ASSERT_EQ(run({"merge", "run", "--out=out"}).code, 0);
    EXPECT_EQ(report().at("status"), "certified");
    EXPECT_NEAR(written_cost(), optimum, 1e-6 * optimum);
    EXPECT_EQ(read_g2o(dir / "out/solution.g2o").measurements.size(),
              read_g2o(dir / "mission.g2o").measurements.size());
  }

  double optimum = 0;
  std::map<std::string, Process> members;
};

TEST_F(Following, WaitsForHalfALineReportsABadOneAndSurvivesAKill) {
  split();
  follow("robot0");  // Its file is not there yet.
  for (const char* name : {"robot0", "robot1"})
    append(name, "EDGE_SE3:QUAT oops\n" + halves(name).first);
  follow("robot1");
  await_proof("robot1");
  follow("robot1");
  for (const char* name : {"robot0", "robot1"})
    append(name, halves(name).second + std::string(kEnd));

  const Finished first = expect_exit("robot0", 0);
  expect_exit("robot1", 0);
  EXPECT_THAT(first.err, HasSubstr("robot0.in:1: "));
  EXPECT_THAT(first.err, Not(HasSubstr("so far")));
  const json line = json::parse(first.out.substr(0, first.out.find('\n')));
  EXPECT_EQ(line.at("team_from_odometry").size(), 7);
  EXPECT_FALSE(exists(dir / "run/robot0.journal"));
  expect_the_batch_optimum();
}

TEST_F(Following, AnAgentThatLeavesKeepsWhatItReadAndRejoins) {
  split({"--on-signal=leave"});
  append("robot0", halves("robot0").first);
  follow("robot0");
  const auto [first, second] = halves("robot1");
  const std::size_t whole_lines = first.rfind('\n') + 1;
  const Descriptor pipe = follow_a_pipe("robot1");
  pour(pipe, first.substr(0, whole_lines));
  await_proof("robot1");
  ASSERT_TRUE(eventually([&, lines = std::ranges::count(first, '\n')] {
    return std::ranges::count(read_file(dir / "run/robot1.journal"), '\n') > lines;
  }));
  kill(members.at("robot1").pid(), SIGTERM);
  expect_exit("robot1", 4);
  EXPECT_FALSE(exists(dir / "run/robot1.record.json"));

  append("robot1", first.substr(whole_lines) + second + std::string(kEnd));
  follow("robot1");
  append("robot0", halves("robot0").second + std::string(kEnd));
  expect_exit("robot0", 0);
  expect_exit("robot1", 0);
  expect_the_batch_optimum();
}

TEST_F(Following, AKilledAgentKeepsWhatItReadFromAPipeBesideOneWithAFinishedFile) {
  split({"--topology=server"});
  members.try_emplace("server", dir.path(),
                      Arguments{"server", "--team=team/team.toml", "--out=run"});
  start("robot0", {});
  const auto [early, late] = halves("robot1");
  {
    const Descriptor pipe = follow_a_pipe("robot1");
    pour(pipe, early);
    await_proof("robot1");
    members.erase("robot1");
  }
  pour(follow_a_pipe("robot1"), early.substr(early.rfind('\n') + 1) + late);
  for (const char* name : {"robot0", "robot1", "server"}) expect_exit(name, 0);
  expect_the_batch_optimum();
}

TEST_F(Following, ASignalLeavesTheEstimateSoFarAndTheJournal) {
  split();
  for (const char* name : {"robot0", "robot1"}) {
    append(name, halves(name).first);
    follow(name);
  }
  await_proof("robot0");
  for (auto& [name, member] : members) kill(member.pid(), SIGTERM);
  expect_exit("robot0", 3);
  expect_exit("robot1", 3);
  expect_stopped(run({"merge", "run", "--out=out"}), "SIGTERM");
  EXPECT_TRUE(exists(dir / "run/robot0.journal"));
}

TEST_F(Following, IsRefusedWithNoPosesAndForRotations) {
  split();
  follow_a_pipe("robot0");
  EXPECT_THAT(expect_exit("robot0", 2).err, HasSubstr("none of its poses"));
  split({"--method=laplacian"});
  follow("robot0");
  EXPECT_THAT(expect_exit("robot0", 2).err, HasSubstr("solves for poses"));
}

class Replays : public CommandTest {
 protected:
  void expect_the_batch_cost(const std::string& input, const Arguments& flags = {},
                             double tolerance = 1e-5) {
    const json batch = solve(flags, 0, input);
    const json live = solve(flags + Arguments{"--replay=2s"}, 0, input);
    EXPECT_EQ(live.at("status"), batch.at("status"));
    EXPECT_NEAR(live.at("cost"), batch.at("cost"), tolerance * batch.at("cost").get<double>());
  }
};

TEST_F(Replays, OfRealMissionsEndAtTheBatchOptimum) {
  COVEY_SKIP_WITHOUT_DATA();
  for (const char* input : {"teams/kitti00-5", "benchmarks/sphere.g2o", "dialects/unordered.g2o"}) {
    SCOPED_TRACE(input);
    expect_the_batch_cost(data_path(input));
    EXPECT_GT(report().at("epochs"), 1);
  }
}

TEST_F(Replays, KeepLandmarksAndPriors) {
  COVEY_SKIP_WITHOUT_DATA();
  expect_the_batch_cost(data_path("dialects/landmarks-priors-2d.g2o"));
  expect_the_batch_cost(data_path("dialects/landmarks-priors-3d.g2o"));
}

TEST_F(Replays, OfTunnelsEndNearTheBatchTruncatedCost) {
  COVEY_SKIP_WITHOUT_DATA();
  expect_the_batch_cost(data_path("teams/tunnels"), {"--robust"}, 0.05);
  EXPECT_GT(report().at("epochs"), 1);
}

TEST_F(Replays, WorkAmongPeersAndCoarsened) {
  expect_the_batch_cost("mission.g2o", {"--method=rbcd++"}, 1e-4);
  EXPECT_GT(report().at("epochs"), 1);
  expect_the_batch_cost("mission.g2o", {"--coarsen=2m"});
  EXPECT_LT(report().at("solved_poses"), 200);
}

TEST_F(Replays, CanBeStoppedPartOfTheWay) {
  expect_stopped(run({"solve", "mission.g2o", "--replay=30s", "--time-limit=3s", "--out=out"}),
                 "time limit");
  EXPECT_LT(read_g2o(dir / "out/solution.g2o").vertices.size(), 256);
}

}  // namespace
}  // namespace covey
