// What each command does with good and bad input.

#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/io/tum.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

std::uint64_t sum(const json& rows, const std::string& key) {
  std::uint64_t total = 0;
  for (const json& row : rows) total += row.at(key).get<std::uint64_t>();
  return total;
}

void expect_keys(const json& object, const std::vector<std::string>& keys) {
  for (const std::string& key : keys) EXPECT_TRUE(object.contains(key)) << key;
}

void expect_certified(const json& report, double optimum) {
  EXPECT_EQ(report.at("status"), "certified") << report.at("reason");
  EXPECT_NEAR(report.at("cost"), optimum, 1e-5 * optimum);
}

using Commands = CommandTest;

TEST_F(Commands, HaveHelpWithAnExample) {
  for (const std::string name :
       {"solve", "split", "agent", "server", "merge", "generate", "eval"}) {
    const Finished help = run({name, "--help"});
    EXPECT_EQ(help.code, 0);
    EXPECT_THAT(help.out, HasSubstr("Example:\n  covey " + name));
  }
  EXPECT_THAT(run({"--version"}).out, testing::MatchesRegex("covey [0-9.]+\n"));
}

TEST_F(Commands, RefuseBadInputAndLeaveEarlierOutput) {
  const std::string edge = "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n";
  dir.write("bare.g2o", edge);
  dir.write("bad.g2o", edge + "EDGE_SE2 1 2 nan 0 0 1 0 0 1 0 1\n");
  dir.write("far.tum", "5000 0 0 0 0 0 0 1\n");
  ASSERT_EQ(run({"split", "mission.g2o", "--out=team"}).code, 0);
  fs::create_directory(dir / "out");
  dir.write("out/report.json", "earlier");

  const Arguments agent = {"agent", "--team=team/team.toml"};
  const std::vector<std::pair<Arguments, std::string>> cases = {
      {{"solve", "bad.g2o"}, "bad.g2o:2: "},
      {{"solve", "absent.g2o"}, "absent.g2o"},
      {{"solve", "mission.g2o", "bare.g2o"}, "a team cannot mix them"},
      {{"solve", "bare.g2o", "--agents=3"}, "3"},
      {{"solve", "bare.g2o", "--init=input"}, "none for pose 0"},
      {{"solve", "--agents=0"}, "--agents is '0'"},
      {{"solve", "--drop", "1"}, "--drop is '1'"},
      {{"solve", "--method=magic"}, "one of: newton, rbcd, rbcd++, asapp"},
      {{"solve", "--rank=4"},
       "--rank is not used by --method newton, only by: rbcd, rbcd++, asapp"},
      {{"split", "mission.g2o", "--restart=9", "--method=rbcd"}, "only by: rbcd++"},
      {{"solve", "--method=asapp", "--rank=2"}, "--rank is 2, but must be at least 3"},
      {{"solve", "--reference=far.tum"}, "far.tum: it has none of the graph's poses"},
      {{"solve", "--frobnicate"}, "--frobnicate"},
      {{"slove"}, "slove"},
      {{"split", "bad.g2o"}, "bad.g2o:2: "},
      {{"merge", "team"}, "no NAME.record.json"},
      {{"server", "--team=team/team.toml"}, "needs no server"},
      {{"server", "--team=bad.g2o"}, "bad.g2o:1: "},
      {{"agent", "--name=robot0"}, "--team is required"},
      {agent + Arguments{"--name=eve"}, "robot0, robot1"},
      {agent + Arguments{"--name=robot0", "--input=team/robot3.g2o"}, "touches none of the poses"},
      {{"eval", "mission.g2o"}, "--estimate is required"},
      {{"eval", "mission.g2o", "--estimate=far.tum"}, "far.tum: pose 0 of the graph is missing"},
      {{"eval", "bare.g2o", "--estimate=mission.truth.g2o"}, "mission.truth.g2o"},
      {{"generate", "grid"}, "must name an ordinary file"},
      {{"generate", "spiral"}, "spiral"},
  };
  for (const auto& [arguments, cause] : cases) {
    const Finished finished = run(arguments + Arguments{"--out=out"});
    EXPECT_EQ(finished.code, 2) << cause;
    EXPECT_THAT(finished.err, HasSubstr(cause));
  }
  EXPECT_EQ(read_file(dir / "out/report.json"), "earlier");
  EXPECT_EQ(std::distance(fs::directory_iterator(dir / "out"), {}), 1);
  EXPECT_EQ(run({"solve", "--out=mission.g2o"}).code, 2);
  EXPECT_THAT(run({"split", "team/robot1.g2o", "--out=team"}).err, HasSubstr("would be replaced"));
  EXPECT_EQ(run({}).code, 2);
}

// The input is missing too, so that nothing would listen even if the guard were broken.
TEST_F(Commands, ListenBeyondLoopbackOnlyIfInsecure) {
  ASSERT_EQ(run({"split", "mission.g2o", "--out=team", "--insecure"}).code, 0);
  const Arguments agent = {"agent", "--team=team/team.toml", "--name=robot0", "--input=absent.g2o",
                           "--listen=tcp://*:7000"};
  EXPECT_THAT(run(agent).err, HasSubstr("--insecure"));
  EXPECT_THAT(run(agent + Arguments{"--insecure"}).err, HasSubstr("absent.g2o"));
}

TEST_F(Commands, SolveAGeneratedMissionByDefault) {
  const Finished finished = run({"solve"});
  EXPECT_EQ(finished.code, 0);
  EXPECT_EQ(finished.err, "");
  for (const char* word : {"certified", "cost", "gap", "iterations", "hops", "covey-out"}) {
    EXPECT_THAT(finished.out, HasSubstr(word));
  }
  EXPECT_EQ(report("covey-out").at("agents").size(), 9);
  EXPECT_LT(report("covey-out").at("trajectory_error").at("translation_rmse"), 0.2);
}

TEST_F(Commands, SolveATinyGraphWithFewerAgents) {
  dir.write("tiny.g2o", "EDGE_SE2 7 9 1 0 0.5 1 0 0 1 0 1\n");
  const json result = solve({}, 0, "tiny.g2o");
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_EQ(result.at("agents").size(), 1);
  EXPECT_LT(distance(read_g2o(dir / "out/solution.g2o").vertices,
                     {{7, Pose{}}, {9, planar_pose(1, 0, 0.5)}}),
            1e-9);
}

TEST_F(Commands, StopAtALimitWithTheEstimateWritten) {
  const json counted = solve({"--max-iterations=1"}, 3);
  EXPECT_EQ(counted.at("status"), "stopped");
  EXPECT_EQ(counted.at("iterations"), 1);
  EXPECT_NEAR(counted.at("cost"), written_cost(), 1e-9 * written_cost());

  const json timed = solve({"--time-limit=100ms", "--delay=50ms"}, 3);
  EXPECT_EQ(timed.at("status"), "stopped");
  EXPECT_THAT(timed.at("reason").get<std::string>(), HasSubstr("time limit"));
  EXPECT_NEAR(timed.at("cost"), written_cost(), 1e-9 * written_cost());
}

TEST_F(Commands, SayConvergedWithoutAProof) {
  const json result = solve({"--certify=none"});
  EXPECT_EQ(result.at("status"), "converged");
  EXPECT_TRUE(result.at("lower_bound").is_null());
}

TEST_F(Commands, EvaluateAnEstimate) {
  const double optimum = solve({}).at("cost");
  const Finished good = run({"eval", "mission.g2o", "--estimate=out/solution.g2o"});
  EXPECT_EQ(good.code, 0);
  EXPECT_THAT(good.out, HasSubstr("certified"));
  EXPECT_FALSE(fs::exists(dir / "covey-out"));

  const Finished poor = run({"eval", "mission.g2o", "--estimate=mission.truth.g2o",
                             "--reference=mission.truth.g2o", "--out=poor"});
  EXPECT_EQ(poor.code, 0);
  EXPECT_THAT(poor.out, HasSubstr("not proved optimal"));
  EXPECT_THAT(poor.out + poor.err + report("poor").dump(), Not(HasSubstr("certified")));
  EXPECT_EQ(report("poor").at("status"), "evaluated");
  EXPECT_NEAR(report("poor").at("lower_bound"), optimum, 1e-5 * optimum);
  EXPECT_LT(report("poor").at("trajectory_error").at("translation_rmse"), 1e-9);
}

TEST_F(Commands, GenerateAListOfFalseEdgesOnlyIfThereAreSome) {
  const Arguments city = {"generate", "city", "--dimension=2", "--out=new/city.g2o"};
  EXPECT_THAT(run(city + Arguments{"--outliers=0.5"}).out, HasSubstr("new/city.outliers.csv"));
  const auto listed = std::ranges::count(read_file(dir / "new/city.outliers.csv"), '\n') - 1;
  const std::size_t all = read_g2o(dir / "new/city.g2o").measurements.size();
  EXPECT_THAT(run(city).out, HasSubstr("new/city.truth.g2o"));
  EXPECT_EQ(read_g2o(dir / "new/city.g2o").measurements.size() + listed, all);
  EXPECT_FALSE(fs::exists(dir / "new/city.outliers.csv"));
}

class Outputs : public CommandTest, public testing::WithParamInterface<std::string> {};
INSTANTIATE_TEST_SUITE_P(, Outputs, testing::Values("peer", "server"));

TEST_P(Outputs, HaveAReportThatAddsUp) {
  const json result = solve({"--agents=4", "--topology=" + GetParam()});
  expect_keys(result, {"format", "status", "reason", "cost", "lower_bound", "gap", "eigenvalue",
                       "eigenvalue_residual", "rank", "iterations", "hops", "epochs", "seconds",
                       "bytes", "settings"});
  expect_keys(result.at("bytes"), {"sent", "uploaded", "downloaded", "resent", "dropped"});
  expect_keys(result.at("phases").at(0), {"name", "iterations", "uploaded", "seconds"});
  expect_keys(result.at("trace").at(0), {"iteration", "hops", "seconds", "cost", "gradient_norm"});
  expect_certified(result, written_cost());
  EXPECT_LE(result.at("lower_bound"), result.at("cost"));
  EXPECT_LE(result.at("gap"), 1e-5);
  EXPECT_EQ(result.at("settings").at("topology"), GetParam());
  EXPECT_EQ(result.at("trace").size(), result.at("iterations"));

  json members = result.at("agents");
  EXPECT_EQ(result.at("server").is_null(), GetParam() == "peer");
  if (GetParam() == "server") members.push_back(result.at("server"));
  std::set<int> pids;
  for (const json& member : members) {
    pids.insert(member.at("pid").get<int>());
    EXPECT_GT(member.at("peak_memory_bytes"), 0);
    EXPECT_GT(member.at("bytes_received"), 0);
  }
  EXPECT_EQ(pids.size(), members.size());
  EXPECT_EQ(sum(members, "poses"), 256);
  EXPECT_THAT(sum(members, "public_poses"), testing::AllOf(testing::Gt(0), testing::Lt(256)));

  const json& bytes = result.at("bytes");
  EXPECT_EQ(sum(members, "bytes_sent"), bytes.at("sent"));
  EXPECT_EQ(sum(result.at("links"), "bytes"), bytes.at("sent"));
  EXPECT_EQ(sum(result.at("phases"), "bytes"), bytes.at("sent"));
  EXPECT_EQ(sum(result.at("phases"), "uploaded"), bytes.at("uploaded"));
  EXPECT_EQ(sum(result.at("phases"), "hops"), result.at("hops"));
  EXPECT_LT(result.at("trace").back().at("bytes"), bytes.at("sent"));
  const json& hub = GetParam() == "peer" ? members.front() : members.back();
  EXPECT_EQ(hub.at("bytes_sent"), bytes.at("downloaded"));
  EXPECT_EQ(result.at("links").dump().find("server") == std::string::npos, GetParam() == "peer");
}

TEST_P(Outputs, HaveEachPoseAndEdgeOnce) {
  const Finished quiet =
      run({"solve", "mission.g2o", "--out=out", "--quiet", "--topology=" + GetParam()});
  EXPECT_EQ(quiet.out + quiet.err, "");
  const PoseGraph input = read_g2o(dir / "mission.g2o");
  const PoseGraph solution = read_g2o(dir / "out/solution.g2o");
  EXPECT_EQ(solution.measurements.size(), input.measurements.size());
  EXPECT_LT(distance(solution.vertices.at(0).pose, input.vertices.at(0).pose), 1e-12);
  EXPECT_EQ(std::ranges::count(read_file(dir / "out/edges.csv"), '\n'),
            input.measurements.size() + 1);
  std::string all;
  for (const char robot : {'0', '1', '2', '3', '4'}) {
    all += read_file(dir / (std::string("out/robot") + robot + ".tum"));
  }
  EXPECT_LT(distance(parse_tum(all, "all"), solution.vertices), 1e-12);
}

class Benchmarks : public CommandTest, public testing::WithParamInterface<Benchmark> {};
INSTANTIATE_TEST_SUITE_P(, Benchmarks, testing::ValuesIn(benchmarks()),
                         testing::PrintToStringParamName());

TEST_P(Benchmarks, AreCertifiedWithinBudget) {
  COVEY_SKIP_WITHOUT_DATA();
  const Benchmark& benchmark = GetParam();
  for (const char* topology : {"--topology=peer", "--topology=server"}) {
    SCOPED_TRACE(topology);
    const json result = solve({topology}, 0, benchmark.path());
    expect_certified(result, benchmark.optimum);
    EXPECT_LE(result.at("iterations"), benchmark.max_iterations);
    EXPECT_TRUE(result.at("hint").is_null());
    EXPECT_LE(result.at("hops"), benchmark.max_hops);
    EXPECT_LE(result.at("bytes").at("sent"), benchmark.max_megabytes * 1e6);
  }
}

TEST_P(Benchmarks, AreCertifiedByAnyTeam) {
  COVEY_SKIP_WITHOUT_DATA();
  for (const char* agents : {"--agents=1", "--agents=2", "--agents=16"}) {
    SCOPED_TRACE(agents);
    expect_certified(solve({agents}, 0, GetParam().path()), GetParam().optimum);
  }
}

}  // namespace
}  // namespace covey
