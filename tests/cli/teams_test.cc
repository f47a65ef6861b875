// Inputs as real teams have them: a file for each robot, in any format, that do not quite agree.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <list>
#include <nlohmann/json.hpp>

#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/io/g2o.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Teams : public CommandTest {
 protected:
  /// Splits the inputs, starts each agent on its own raw file, and merges into "merged".
  json solve_apart(const Arguments& files, const Arguments& flags = {},
                   const Arguments& agent_flags = {}) const {
    EXPECT_EQ(run(Arguments{"split", "--out=team"} + files + flags).code, 0);
    std::list<Process> agents;
    for (const std::string& file : files) {
      const std::string name = fmt::format("--name=robot{}", agents.size());
      agents.emplace_back(dir.path(), Arguments{"agent", "--team=team/team.toml", name, "--input",
                                                file, "--out=run"} +
                                          agent_flags);
    }
    for (Process& agent : agents) {
      const Finished finished = agent.wait();
      EXPECT_EQ(finished.code, 0) << finished.err;
    }
    EXPECT_EQ(run({"merge", "run", "--out=merged"}).err, "");
    return report("merged");
  }

  void expect_merged_as_solved() const {
    EXPECT_EQ(report("merged").at("status"), "certified");
    EXPECT_NEAR(report("merged").at("cost"), report().at("cost"), 1e-7 * written_cost());
    const PoseGraph merged = read_g2o(dir / "merged/solution.g2o");
    const PoseGraph solved = read_g2o(dir / "out/solution.g2o");
    EXPECT_EQ(merged.measurements.size(), solved.measurements.size());
    EXPECT_LT(distance(merged.vertices, solved.vertices), 1e-3);
  }
};

TEST_F(Teams, StartedApartSettleWhatTheyShare) {
  const PoseGraph graph = generate_mission({.robots = 4, .poses_per_robot = 27}).graph;
  std::vector<Share> shares = make_shares(graph, cut_into_runs(graph, 4), 4);
  // The first has none of its shared edges, the third rounds and reverses, the last reorders.
  std::erase_if(shares[0].graph.measurements,
                [](const Measurement& edge) { return std::max(edge.from, edge.to) >= 27; });
  for (Measurement& edge : shares[2].graph.measurements) {
    if (std::min(edge.from, edge.to) >= 54) continue;
    edge = {edge.to, edge.from, inverse(edge.relative), edge.kappa, edge.tau};
    edge.relative.translation.x() += 1e-4;
  }
  std::ranges::reverse(shares[3].graph.measurements);
  Arguments files;
  for (const Share& share : shares) {
    files.push_back(dir.write(fmt::format("{}.g2o", share.robot), format_g2o(share.graph)));
  }
  ASSERT_EQ(run(Arguments{"solve", "--out=out"} + files).code, 0);
  EXPECT_EQ(read_g2o(dir / "out/solution.g2o").measurements.size(), graph.measurements.size());

  const json apart = solve_apart(files);
  expect_merged_as_solved();
  EXPECT_LE(apart.at("phases").at(0).at("hops"),
            report().at("phases").at(0).at("hops").get<int>() + 3);
  EXPECT_EQ(solve_apart(files, {"--method=rbcd++"}).at("status"), "verified");
}

TEST_F(Teams, TakeTheFlagThatAMessageNames) {
  dir.write("0.g2o", "EDGE_SE2 0 1 1 0 0\nEDGE_SE2 1 2 1 0 0\nEDGE_SE2 0 11 0 1 0\nstray\n");
  dir.write("1.g2o", "EDGE2 10 11 1 0 0\nEDGE2 11 12 1 0 0\nEDGE2 2 12 0 1 0\n");
  const Arguments solve = {"solve", "0.g2o", "1.g2o", "--out=out"};
  const Arguments flags = {"--default-information=4", "--skip-bad-lines"};
  EXPECT_THAT(run(solve).err, HasSubstr("--default-information"));
  EXPECT_THAT(run(solve + Arguments{flags[0]}).err,
              HasSubstr("0.g2o:4: unknown tag 'stray'; --skip"));
  EXPECT_THAT(run(solve + flags + Arguments{"--quiet"}).err, HasSubstr("skipped 1 bad line"));
  solve_apart({"0.g2o", "1.g2o"}, flags);
  expect_merged_as_solved();
  solve_apart({"0.g2o", "1.g2o"}, {"--default-information=1", flags[1]}, {flags[0]});
  expect_merged_as_solved();
}

TEST_F(Teams, NameTheRobotsThatCannotBePlaced) {
  const auto step = [](int from, int to) {
    return fmt::format("EDGE_SE2 {} {} 1 0 0 1 0 0 1 0 1\n", from, to);
  };
  dir.write("lost.g2o", step(0, 1) + step(1, 2) + step(2, 3) + step(3, 4));
  dir.write("husky.g2o", step(10, 11) + step(11, 20));
  dir.write("jackal.g2o", step(20, 21));
  const Finished finished = run({"solve", "lost.g2o", "husky.g2o", "jackal.g2o", "--out=out"});
  EXPECT_EQ(finished.code, 0);
  EXPECT_THAT(finished.out, HasSubstr("lost: not connected"));
  EXPECT_EQ(report().at("unplaced"), json::array({"lost"}));
  EXPECT_EQ(report().at("components"), 2);
  EXPECT_TRUE(std::filesystem::exists(dir / "out/husky.tum"));

  EXPECT_THAT(run({"solve", "husky.g2o", "jackal.g2o", "--agents=1", "--out=out"}).err,
              HasSubstr("cut anew among 1"));
  EXPECT_EQ(report().at("unplaced"), json::array());
}

TEST_F(Teams, AreCutByMetisWhenIdsSayNothing) {
  PoseGraph graph = read_g2o(dir / "mission.g2o");
  graph.vertices.clear();
  for (Measurement& edge : graph.measurements) {
    for (Key* key : {&edge.from, &edge.to}) *key *= 0x9E3779B97F4A7C15U;
  }
  dir.write("hashed.g2o", format_g2o(graph));
  const auto public_poses = [](const json& result) {
    int total = 0;
    for (const json& agent : result.at("agents")) total += agent.at("public_poses").get<int>();
    return total;
  };
  const json runs = solve({}, 0, "hashed.g2o");
  const json metis = solve({"--partition=metis"}, 0, "hashed.g2o");
  EXPECT_NEAR(metis.at("cost"), runs.at("cost"), 1e-5 * written_cost());
  EXPECT_LT(public_poses(metis), public_poses(runs) / 2);
  EXPECT_EQ(keys_of(read_g2o(dir / "out/solution.g2o")), keys_of(graph));
}

TEST_F(Teams, GetAHintWhenALoopClosureIsFalse) {
  EXPECT_TRUE(solve({}).at("hint").is_null());
  PoseGraph graph = read_g2o(dir / "mission.g2o");
  graph.measurements.back().relative.translation.x() += 3;
  dir.write("false.g2o", format_g2o(graph));
  EXPECT_THAT(run({"solve", "false.g2o"}).out, HasSubstr("try --robust"));
}

TEST_F(Teams, AreWarnedWhenRejectionFindsNoOdometry) {
  EXPECT_EQ(run({"split", "mission.g2o", "--robust", "--out=team"}).err, "");
  PoseGraph graph = read_g2o(dir / "mission.g2o");
  graph.vertices.clear();
  for (Measurement& edge : graph.measurements) {
    for (Key* key : {&edge.from, &edge.to}) *key *= 0x9E3779B97F4A7C15U;
  }
  dir.write("hashed.g2o", format_g2o(graph));
  EXPECT_THAT(run({"split", "hashed.g2o", "--robust", "--out=team"}).err, HasSubstr("odometry"));
}

TEST_F(Teams, AnEstimateThatMovesAFixedPoseIsNotCertified) {
  const auto poses = [](double middle, double last) {
    return fmt::format("VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 {} 0 0\nVERTEX_SE2 2 {} 0 0\n", middle,
                       last);
  };
  dir.write(
      "held.g2o",
      poses(0, 2.2) + "FIX 0 2\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 9\nEDGE_SE2 1 2 1 0 0 1 0 0 1 0 9\n");
  const auto judge = [&](double middle, double last) {
    dir.write("guess.g2o", poses(middle, last));
    EXPECT_EQ(run({"eval", "held.g2o", "--estimate=guess.g2o", "--out=out"}).code, 0);
    return report().at("status");
  };
  EXPECT_EQ(judge(1.1, 2.2), "certified");
  EXPECT_EQ(judge(1.1, 2.1), "evaluated");
  EXPECT_EQ(judge(1, 2), "evaluated");
  EXPECT_NEAR(report().at("cost"), 0.2 * 0.2, 1e-12);
}

TEST_F(Teams, AnEstimateNeedsNoLandmarks) {
  dir.write(
      "seen.g2o",
      "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nEDGE_SE2_XY 0 7 2 1 1 0 1\nEDGE_SE2_XY 1 7 1.2 1 3 0 3\n");
  const json solved = solve({}, 0, "seen.g2o");
  EXPECT_EQ(run({"eval", "seen.g2o", "--estimate=out/robot0.tum", "--out=judged"}).err, "");
  EXPECT_EQ(report("judged").at("status"), "certified");
  EXPECT_NEAR(report("judged").at("cost"), solved.at("cost"), 1e-9);
}

TEST_F(Teams, OfRealRobotsReachTheirOptima) {
  COVEY_SKIP_WITHOUT_DATA();
  for (const auto& [name, optimum] :
       std::vector<std::pair<std::string, double>>{{"teams/kitti00-5", 86.2368051},
                                                   {"teams/blocks-49", 60.4390884},
                                                   {"dialects/rtabmap.g2o", 55.1043489},
                                                   {"dialects/unordered.g2o", 0.115971367},
                                                   {"teams/argos-4", 7182.23}}) {
    const json result = solve({}, 0, data_path(name));
    EXPECT_EQ(result.at("status"), "certified") << name;
    EXPECT_NEAR(result.at("cost"), optimum, 1e-5 * optimum) << name;
  }
  Arguments files;
  for (int robot = 0; robot < 4; ++robot) {
    files.push_back(data_path(fmt::format("teams/argos-4/{}.g2o", robot)));
  }
  solve_apart(files);
  expect_merged_as_solved();

  EXPECT_FALSE(solve({}, 0, data_path("teams/kitti00-2")).at("hint").is_null());
  EXPECT_EQ(solve({}, 0, data_path("teams/strangers")).at("unplaced").size(), 1);
}

}  // namespace
}  // namespace covey
