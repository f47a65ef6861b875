// --robust on real data, against what a central solver reaches.

#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "common/graph/random.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using nlohmann::json;

class Robust : public CommandTest {
 protected:
  /// By edge, from edges.csv.
  std::vector<bool> kept() const {
    std::ifstream file(dir / "out/edges.csv");
    std::vector<bool> is_inlier;
    std::string row;
    std::getline(file, row);
    while (std::getline(file, row)) is_inlier.push_back(row.ends_with(",1"));
    return is_inlier;
  }
};

TEST_F(Robust, SaysWhatItRejectedAndWhatItProved) {
  PoseGraph graph = read_g2o(dir / "mission.g2o");
  graph.measurements.back().relative.translation.x() += 3;
  dir.write("false.g2o", format_g2o(graph));
  const Finished finished = run({"solve", "false.g2o", "--robust", "--drop=0.2", "--out=out"});
  EXPECT_THAT(finished.out, testing::HasSubstr("no solution with the same edges costs less"));
  EXPECT_THAT(report().at("reason").get<std::string>(), testing::HasSubstr("kept edges only"));
  EXPECT_EQ(report().at("status"), "certified");
  EXPECT_FALSE(kept().back());
  ASSERT_EQ(
      run({"eval", "false.g2o", "--estimate=out/solution.g2o", "--robust", "--out=judged"}).code,
      0);
  EXPECT_NEAR(report("judged").at("cost"), report().at("cost"), 1e-8);
  EXPECT_EQ(report("judged").at("status"), "evaluated");
  EXPECT_EQ(report().at("loop_closures").at("rejected"), std::ranges::count(kept(), false));
}

TEST_F(Robust, CountsThePartsThatTheKeptEdgesLeave) {
  dir.write("a.g2o",
            "EDGE_SE2 0 1 1 0 0 1e4 0 0 1e4 0 1e4\nEDGE_PRIOR_SE2 0 0 0 0 1e4 0 0 1e4 0 1e4\n");
  dir.write("b.g2o",
            "EDGE_SE2 10 11 1 0 0 1e4 0 0 1e4 0 1e4\nEDGE_SE2 1 10 1 0 0 1e4 0 0 1e4 0 "
            "1e4\nEDGE_PRIOR_SE2 10 50 0 0 1e4 0 0 1e4 0 1e4\n");
  ASSERT_EQ(run({"solve", "a.g2o", "b.g2o", "--robust", "--out=out"}).code, 0);
  EXPECT_EQ(report().at("loop_closures").at("kept"), 0);
  EXPECT_EQ(report().at("components"), 2);
}

TEST_F(Robust, RealTeamsReachTheBestKnownCost) {
  COVEY_SKIP_WITHOUT_DATA();
  const json tunnels = solve({"--robust"}, 0, data_path("teams/tunnels"));
  EXPECT_EQ(tunnels.at("agents").size(), 8);
  EXPECT_LE(tunnels.at("cost"), 1.02 * 58'670);
  EXPECT_LE(tunnels.at("hops"), 600);
  EXPECT_LE(solve({"--robust"}, 0, data_path("teams/kitti00-2")).at("cost"), 1.02 * 1361.8);
}

TEST_F(Robust, KeepsNoFalseEdgeOfALabelledGrid) {
  COVEY_SKIP_WITHOUT_DATA();
  const std::string input = data_path("outliers/grid-30/measurements.g2o");
  const json result = solve({"--robust"}, 0, input);
  const std::string labels = read_file(data_path("outliers/grid-30/gt_info.xml"));
  const std::string tag = "<outlier_lc_indices>";
  const std::vector<bool> is_inlier = kept();
  int labelled = 0;
  for (std::size_t at = labels.find(tag); at != std::string::npos;
       at = labels.find(tag, at + 1), ++labelled) {
    EXPECT_FALSE(is_inlier.at(std::stoul(labels.substr(at + tag.size(), 10)) - 1));
  }
  EXPECT_EQ(labelled, 147);
  EXPECT_GE(result.at("loop_closures").at("kept"), 0.99 * 364);
}

TEST_F(Robust, KeepsTheLoneLoopClosuresOfACleanGraph) {
  COVEY_SKIP_WITHOUT_DATA();
  EXPECT_EQ(solve({"--robust"}, 0, data_path("benchmarks/killian.g2o"))
                .at("loop_closures")
                .at("rejected"),
            0);
}

TEST_F(Robust, SurvivesSevenFalseLoopClosuresInTen) {
  COVEY_SKIP_WITHOUT_DATA();
  const std::string input = data_path("benchmarks/intel.g2o");
  ASSERT_EQ(run({"solve", input, "--out=clean"}).code, 0);
  const PoseGraph clean = read_g2o(input);
  std::vector<Measurement> loops = clean.measurements;
  std::erase_if(loops, [](const Measurement& edge) { return edge.to == edge.from + 1; });
  int close = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    PoseGraph graph = clean;
    for (std::size_t k = 0; k < loops.size() * 7 / 3; ++k) {
      Measurement& edge = graph.measurements.emplace_back(loops[random.below(loops.size())]);
      edge.from = random.below(clean.vertices.size());
      edge.to = random.below(clean.vertices.size());
      edge.relative = random.pose(2, 5);
    }
    dir.write("false.g2o", format_g2o(graph));
    const json result =
        solve({"--robust", "--agents=3", "--reference=clean/solution.g2o"}, 0, "false.g2o");
    if (result.at("trajectory_error").at("translation_rmse") <= 0.25) ++close;
  }
  EXPECT_GE(close, 9);
}

TEST_F(Robust, AveragesTheRotationsOfPhotographs) {
  COVEY_SKIP_WITHOUT_DATA();
  ASSERT_EQ(run({"rotations", data_path("dialects/madrid-EGs.txt"), "--robust", "--out=out"}).code,
            0);
  EXPECT_EQ(report().at("status"), "certified");
  EXPECT_GT(report().at("loop_closures").at("kept"), 8000);
}

}  // namespace
}  // namespace covey
