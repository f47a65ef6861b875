// The rotation solvers as real processes, against the figures of bench/rotations.csv.

#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/graph/cost_model.h"
#include "common/graph/cost_terms.h"
#include "common/io/g2o.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Rotations : public CommandTest {
 protected:
  json average(const std::string& input, const Arguments& flags = {}) const {
    const Finished finished = run(Arguments{"rotations", input, "--out=out"} + flags);
    EXPECT_EQ(finished.code, 0) << finished.err;
    return report();
  }

  void expect_refusal(const Arguments& arguments, const std::string& cause) const {
    const Finished finished = run(arguments);
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr(cause));
  }
};

TEST_F(Rotations, AreAveragedThroughAServerAndProved) {
  const json result = average("mission.g2o", {"--drop=0.2"});
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_FALSE(result.at("server").is_null());
  const PoseGraph written = read_g2o(dir / "out/solution.g2o");
  EXPECT_NEAR(result.at("cost"), cost(written, written.vertices, {.rotations_only = true}), 1e-9);
  EXPECT_THAT(run({"eval", "mission.g2o", "--estimate=out/solution.g2o", "--rotations"}).out,
              HasSubstr("certified"));
  EXPECT_TRUE(average("mission.g2o", {"--topology=peer"}).at("server").is_null());
}

TEST_F(Rotations, RefuseWhatIsNotForThem) {
  expect_refusal({"rotations", "mission.g2o", "--method=cycle"}, "needs a graph that is one cycle");
  expect_refusal({"rotations", "mission.g2o", "--method=newton"},
                 "laplacian, rs, primal-dual, cycle");
  expect_refusal({"solve", "mission.g2o", "--method=rs"}, "for covey solve must be one of");
  expect_refusal({"rotations", "mission.g2o", "--method=rs", "--distance=geodesic"},
                 "only by: laplacian");
  expect_refusal({"rotations", "mission.g2o", "--epsilon=-1"}, "--epsilon is '-1'");
  expect_refusal({"solve", "mission.g2o", "--method=two-stage", "--certify=power"}, "no minimum");
  expect_refusal({"generate", "scaled", "mission.g2o", "--out=x.g2o"}, "--factor");
}

TEST_F(Rotations, AreMergedWithTheirOwnCost) {
  ASSERT_EQ(
      run({"split", "mission.g2o", "--agents=2", "--method=rs", "--unit-weights", "--out=team"})
          .code,
      0);
  Process server(dir.path(), {"server", "--team=team/team.toml", "--out=run"});
  Process first(dir.path(), {"agent", "--team=team/team.toml", "--name=robot0", "--out=run"});
  EXPECT_EQ(run({"agent", "--team=team/team.toml", "--name=robot1", "--out=run"}).code, 0);
  EXPECT_EQ(first.wait().code + server.wait().code, 0);
  ASSERT_EQ(run({"merge", "run", "--out=merged"}).code, 0);
  const double optimum = average("mission.g2o", {"--unit-weights"}).at("cost");
  EXPECT_EQ(report("merged").at("status"), "certified");
  EXPECT_NEAR(report("merged").at("cost"), optimum, 1e-6 * optimum);
}

TEST_F(Rotations, HighNoiseIsSolvedAsWellAsInNasirisPaper) {
  COVEY_SKIP_WITHOUT_DATA();
  for (const auto& [name, factor, published] :
       {std::tuple("garage", "80", 8070), {"cubicle", "5", 16180}}) {
    const std::string clean = data_path(std::string("benchmarks/") + name + ".g2o");
    ASSERT_EQ(run({"generate", "scaled", clean, "--factor", factor, "--out=noisy.g2o"}).code, 0);
    for (const char* method : {"rs-ps", "newton"}) {
      EXPECT_THAT(run({"solve", "noisy.g2o", "--method", method, "--certify=none",
                       "--max-iterations=100", "--out=out"})
                      .code,
                  testing::AnyOf(0, 3));
      EXPECT_NEAR(report().at("cost"), 0.985 * published, 0.025 * published) << name << method;
    }
  }
}

class RotationBenchmarks : public Rotations,
                           public testing::WithParamInterface<RotationBenchmark> {};
INSTANTIATE_TEST_SUITE_P(, RotationBenchmarks, testing::ValuesIn(rotation_benchmarks()),
                         testing::PrintToStringParamName());

TEST_P(RotationBenchmarks, MeetThePapersFigures) {
  COVEY_SKIP_WITHOUT_DATA();
  const RotationBenchmark& known = GetParam();
  const std::string input = known.graph.path();
  if (known.optimum > 0) {
    const json result = average(input);
    EXPECT_EQ(result.at("status"), "certified");
    EXPECT_NEAR(result.at("cost"), known.optimum, 1e-6 * known.optimum);
    EXPECT_LE(result.at("iterations"), known.thesis_iterations + 4);
    EXPECT_LE(result.at("phases").at(1).at("uploaded"),
              1250 * std::max(known.thesis_kilobytes, 50.0));
    EXPECT_NEAR(solve({"--method=two-stage"}, 0, input).at("cost"), known.two_stage_cost,
                1e-4 * known.two_stage_cost);
  }
  if (known.unit_weight_optimum > 0) {
    const json result = average(input, {"--method=primal-dual", "--unit-weights"});
    EXPECT_EQ(result.at("status"), "certified");
    EXPECT_NEAR(result.at("cost"), known.unit_weight_optimum, 1e-6 * known.unit_weight_optimum);
    EXPECT_LE(result.at("iterations"), 10);
    EXPECT_EQ(result.at("phases").at(2).at("iterations"), 2) << "the first proof failed";
  }
  if (read_g2o(input).dimension == 3) {
    EXPECT_NEAR(solve({"--method=rs-ps", "--certify=none"}, 0, input).at("cost"),
                known.graph.optimum, 1e-6 * known.graph.optimum);
  }
}

}  // namespace
}  // namespace covey
