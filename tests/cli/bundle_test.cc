// covey bundle, with real processes.

#include <gmock/gmock.h>

#include <csignal>
#include <list>
#include <nlohmann/json.hpp>
#include <set>

#include "common/io/atomic_file.h"
#include "common/scene/residuals.h"
#include "common/scene_io/files.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Bundle : public CommandTest {
 protected:
  void SetUp() override {
    ASSERT_EQ(
        run({"generate", "cameras", "--frames", "12", "--landmarks", "20", "--out", "in.txt"}).code,
        0);
  }

  json bundle(const Arguments& arguments, int code = 0) const {
    const Finished finished = run(Arguments{"bundle", "--out", "out"} + arguments);
    EXPECT_EQ(finished.code, code) << finished.err;
    return report();
  }

  double cost_of(const std::string& file) const {
    const Scene scene = read_scene(dir / file);
    return cost(scene, estimate_of(scene));
  }

  /// Splits the input between two agents, starts each member by itself, and merges into "merged".
  void run_apart(const Arguments& arguments) const {
    ASSERT_EQ(run(Arguments{"split", "--agents", "2", "--out", "team"} + arguments).code, 0);
    const Arguments common{"--team", "team/team.toml", "--out", "run"};
    std::list<Process> members;
    members.emplace_back(dir.path(), Arguments{"agent", "--name", "robot1"} + common);
    members.emplace_back(dir.path(), Arguments{"server"} + common);
    members.emplace_back(dir.path(), Arguments{"agent", "--name", "robot0"} + common);
    for (Process& member : members) EXPECT_EQ(member.wait().code, 0);
    EXPECT_EQ(run({"merge", "run", "--out", "merged"}).code, 0);
  }
};

TEST_F(Bundle, ATeamOfProcessesWritesTheSceneWhoseCostItReports) {
  const json result = bundle({"in.txt", "--agents", "3", "--reference", "in.truth.g2o"});
  EXPECT_EQ(result["status"], "converged");
  EXPECT_NEAR(cost_of("out/solution.txt") / result["cost"].get<double>(), 1, 1e-9);
  EXPECT_LT(result["fit"]["rms_error"], 0.6);
  EXPECT_GT(result["fit"]["initial_rms_error"], 5);
  EXPECT_LT(result["trajectory_error"]["translation_rmse"], 0.03);
  EXPECT_EQ(result["hops"], 6 + 2 * result["iterations"].get<int>());
  std::set<int> processes{result["server"]["pid"].get<int>()};
  for (const json& agent : result["agents"]) processes.insert(agent["pid"].get<int>());
  EXPECT_EQ(processes.size(), 4);
  EXPECT_THAT(read_file(dir / "out/points.ply"), HasSubstr("element vertex 240\n"));
}

TEST_F(Bundle, GeneratedScenesOfEveryKindComeCloseToTheTruth) {
  for (const std::string kind : {"cameras", "scans", "objects"}) {
    const json result = bundle({"--scene", kind, "--frames", "10", "--landmarks", "30"});
    EXPECT_LT(result["trajectory_error"]["translation_rmse"], 0.03) << kind;
    EXPECT_NEAR(cost_of("out/" + result["fit"]["solution"].get<std::string>()) /
                    result["cost"].get<double>(),
                1, 1e-9);
  }
}

TEST_F(Bundle, NeitherLossNorTopologyChangesTheResult) {
  const Arguments flags{"in.txt", "--agents", "3", "--max-iterations", "15"};
  const json ideal = bundle(flags, 3);
  const std::string solution = read_file(dir / "out/solution.txt");
  const json lossy = bundle(flags + Arguments{"--drop", "0.3"}, 3);
  EXPECT_GT(lossy["bytes"]["dropped"], 0);
  EXPECT_EQ(lossy["hops"], ideal["hops"]);
  EXPECT_EQ(read_file(dir / "out/solution.txt"), solution);
  EXPECT_TRUE(bundle(flags + Arguments{"--topology", "peer"}, 3)["server"].is_null());
  EXPECT_EQ(read_file(dir / "out/solution.txt"), solution);
}

TEST_F(Bundle, MembersStartedApartReachTheSameSolution) {
  const Arguments arguments{"in.txt", "--huber", "1", "--tolerance", "1e-4", "--refine-intrinsics"};
  run_apart(arguments);
  const json together = bundle(arguments + Arguments{"--agents", "2"});
  EXPECT_EQ(read_file(dir / "merged/solution.txt"), read_file(dir / "out/solution.txt"));
  EXPECT_LT(together["fit"]["huber_cost"], together["cost"]);
  EXPECT_THAT(read_file(dir / "run/server.ply"), HasSubstr("element vertex"));
}

TEST_F(Bundle, ARealColmapModelComesBackWholeAndNoWorse) {
  COVEY_SKIP_WITHOUT_DATA();
  const std::string input = data_path("bundle/colmap-crane");
  run_apart({input, "--refine-intrinsics"});
  EXPECT_LT(cost_of("merged/solution"), cost_of(input));
  const Scene before = read_scene(input);
  const Scene after = read_scene(dir / "merged/solution");
  EXPECT_EQ(after.observations.size(), before.observations.size());
  for (std::size_t k = 0; k < before.frames.size(); ++k) {
    EXPECT_EQ(after.frames.at(k).name, before.frames[k].name);
    EXPECT_EQ(after.frames.at(k).unmatched, before.frames[k].unmatched);
  }
}

TEST_F(Bundle, ALimitOrASignalLeavesTheBestEstimate) {
  const Arguments slow{"in.txt", "--agents", "2", "--delay", "50ms", "--tolerance", "0"};
  EXPECT_THAT(bundle(slow + Arguments{"--time-limit", "1s"}, 3)["reason"].get<std::string>(),
              HasSubstr("time limit"));
  EXPECT_LT(cost_of("out/solution.txt"), cost_of("in.txt"));

  Process process(dir.path(), Arguments{"bundle", "--out", "early"} + slow);
  process.await_children(3);
  kill(process.pid(), SIGINT);
  EXPECT_EQ(process.wait().code, 3);
  EXPECT_LE(cost_of("early/solution.txt"), cost_of("in.txt") * (1 + 1e-9));
}

TEST_F(Bundle, BadInputAndFlagsExitWithTwoAndWriteNothing) {
  const auto refuses = [&](const Arguments& arguments, const std::string& cause) {
    const Finished finished = run(arguments + Arguments{"--out", "out"});
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(dir / "out"));
  };
  const std::string text = read_file(dir / "in.txt");
  dir.write("short.txt", text.substr(0, text.size() - 100));
  dir.write("edge.g2o", "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n");
  refuses({"bundle", "short.txt"}, "it is truncated");
  refuses({"bundle", "edge.g2o"}, "edge.g2o:1: a BAL file begins with its counts");
  refuses({"bundle", "in.txt", "--agents", "13"}, "13 agents cannot share 12 cameras");
  refuses({"bundle", "in.txt", "--lazy", "-1"}, "--lazy is '-1'");
  refuses({"bundle", "in.txt", "--scene", "scans"}, "are for a generated scene");
  refuses({"bundle", "--scene", "scans", "--refine-intrinsics"}, "has no cameras");
  refuses({"generate", "scans", "--poses", "7"}, "takes only --frames");
  refuses({"split", "in.txt", "--method", "rbcd"}, "--method is not used by bundle adjustment");
  refuses({"split", "edge.g2o", "--lazy", "1"}, "--lazy is used only by bundle adjustment");
}

}  // namespace
}  // namespace covey
