// The methods that need no hub, each as a team of real processes.

#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "common/graph/partition.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "tests/cli/harness.h"
#include "tests/support/data.h"

namespace covey {
namespace {

using nlohmann::json;

/// The default of --gap.
constexpr double kGap = 1e-5;

std::string identifier(const testing::TestParamInfo<std::string>& method) {
  return method.param == "rbcd++" ? "accelerated_rbcd" : method.param;
}

/// Has small.g2o, a mission for four robots, and newton's certified cost for it.
class SmallMission : public CommandTest {
 protected:
  void SetUp() override { generate({"grid", "--poses=27"}); }

  void generate(const Arguments& mission) {
    ASSERT_EQ(run(Arguments{"generate", "--agents=4", "--out=small.g2o"} + mission).code, 0);
    const json proved = solve_by("newton");
    ASSERT_EQ(proved.at("status"), "certified");
    optimum = proved.at("cost");
  }

  static Arguments command(const std::string& method, const Arguments& flags) {
    return Arguments{"solve", "small.g2o", "--out=out", "--agents=4", "--method", method} + flags;
  }

  json solve_by(const std::string& method, const Arguments& flags = {}, int code = 0) const {
    return solve(Arguments{"--agents=4", "--method", method} + flags, code, "small.g2o");
  }

  void expect_optimal(const json& result, const std::string& status) const {
    EXPECT_EQ(result.at("status"), status) << result.at("reason");
    EXPECT_NEAR(result.at("cost"), optimum, kGap * optimum);
  }

  double optimum = 0;
};

class EveryMethod : public SmallMission, public testing::WithParamInterface<std::string> {};
INSTANTIATE_TEST_SUITE_P(, EveryMethod, testing::Values("newton", "rbcd", "rbcd++", "asapp"),
                         identifier);

TEST_P(EveryMethod, IsProvedByCholesky) {
  for (const char* topology : {"--topology=peer", "--topology=server"}) {
    SCOPED_TRACE(topology);
    const json result = solve_by(GetParam(), {"--certify=cholesky", topology});
    expect_optimal(result, "certified");
    EXPECT_LE(result.at("lower_bound"), optimum);
    EXPECT_LE(result.at("gap"), kGap);
  }
}

TEST_P(EveryMethod, IsVerifiedByPowerIteration) {
  const json result = solve_by(GetParam(), {"--certify=power"});
  expect_optimal(result, "verified");
  EXPECT_TRUE(result.at("lower_bound").is_null());
  EXPECT_TRUE(result.at("eigenvalue").is_number());
  EXPECT_GT(result.at("eigenvalue_residual"), 0);
  EXPECT_EQ(result.at("rank"), GetParam() == "newton" ? 3 : 5);
}

class PeerMethod : public EveryMethod {
 protected:
  json solve_with(const Arguments& flags, int code = 0) const {
    return solve_by(GetParam(), flags, code);
  }

  static std::string default_status() { return GetParam() == "asapp" ? "converged" : "verified"; }
};
INSTANTIATE_TEST_SUITE_P(, PeerMethod, testing::Values("rbcd", "rbcd++", "asapp"), identifier);

TEST_P(PeerMethod, ReachesTheOptimumInThePlane) {
  generate({"grid", "--dimension=2", "--poses=25"});
  const json result = solve_with({"--certify=none"});
  expect_optimal(result, "converged");
  EXPECT_TRUE(result.at("eigenvalue").is_null());
}

TEST_P(PeerMethod, TalksToNeighboursAlone) {
  // The four robots stand in a square. Without one of its sides they make a chain.
  PoseGraph graph = read_g2o(dir / "small.g2o");
  const Ownership owners = cut_into_runs(graph, 4);
  std::erase_if(graph.measurements, [&](const Measurement& edge) {
    const MemberId from = owners.owner(edge.from).value();
    const MemberId to = owners.owner(edge.to).value();
    return std::min(from, to) == 0 && std::max(from, to) == 2;
  });
  dir.write("small.g2o", format_g2o(graph));
  optimum = solve_by("newton").at("cost");

  const json result = solve_with({});
  expect_optimal(result, default_status());
  std::set<std::string> links;
  for (const json& link : result.at("links")) {
    links.insert(link.at("from").get<std::string>() + ">" + link.at("to").get<std::string>());
  }
  EXPECT_THAT(links, testing::ElementsAre("robot0>robot1", "robot1>robot0", "robot1>robot3",
                                          "robot2>robot3", "robot3>robot1", "robot3>robot2"));
  EXPECT_EQ(result.at("bytes").at("uploaded"), 0);
  EXPECT_EQ(result.at("bytes").at("downloaded"), 0);
  for (const json& phase : result.at("phases")) EXPECT_EQ(phase.at("uploaded"), 0) << phase;
}

TEST_P(PeerMethod, StopsEarlyWithAnEstimateNoWorseThanItsStart) {
  // A poor initialisation leaves much to do, and the delay keeps the team at it for seconds.
  const Arguments poor = {"--init=input"};
  const Arguments slow = poor + Arguments{"--delay=40ms"};
  const double start = solve_with(poor + Arguments{"--max-iterations=0"}, 3).at("cost");
  ASSERT_GT(start, 2 * optimum);

  expect_stopped(run(command(GetParam(), poor + Arguments{"--max-iterations=5"})), "5 iterations");
  EXPECT_EQ(report().at("iterations"), 5);
  EXPECT_LT(written_cost(), start);

  expect_stopped(run(command(GetParam(), slow + Arguments{"--time-limit=1s"})), "time limit");
  EXPECT_LE(written_cost(), start * (1 + 1e-9));

  Process process(dir.path(), command(GetParam(), slow), Process::Errors::kToTerminal);
  ASSERT_TRUE(process.await_shown("optimise"));
  kill(-process.pid(), SIGINT);
  expect_stopped(process.wait(), "SIGINT");
  EXPECT_LE(written_cost(), start * (1 + 1e-9));
}

using Rbcd = SmallMission;

TEST_F(Rbcd, NeverRaisesTheCost) {
  for (const char* flag : {"--selection=greedy", "--selection=importance", "--selection=uniform",
                           "--colouring=off", "--rank=3"}) {
    SCOPED_TRACE(flag);
    const json result = solve_by("rbcd", {"--init=tree", "--certify=none", flag});
    expect_optimal(result, "converged");
    const json& trace = result.at("trace");
    ASSERT_GT(trace.size(), 10);
    for (std::size_t i = 1; i < trace.size(); ++i) {
      ASSERT_LE(trace[i].at("cost"), trace[i - 1].at("cost").get<double>() * (1 + 1e-12)) << i;
    }
  }
}

TEST_F(Rbcd, ReachesTheOptimumWithAFixedRestart) {
  expect_optimal(solve_by("rbcd++", {"--restart=10"}), "verified");
}

TEST_F(Rbcd, GivesTheSameResultUnderLoss) {
  for (const char* method : {"rbcd", "rbcd++"}) {
    SCOPED_TRACE(method);
    const Arguments flags = {"--init=tree", "--selection=importance", "--max-iterations=12"};
    const json clean = solve_by(method, flags, 3);
    const std::string solution = read_file(dir / "out/solution.g2o");
    const json lossy = solve_by(method, flags + Arguments{"--drop=0.3"}, 3);
    for (const char* key : {"cost", "iterations", "hops"}) {
      EXPECT_EQ(lossy.at(key), clean.at(key)) << key;
    }
    EXPECT_TRUE(read_file(dir / "out/solution.g2o") == solution);
    EXPECT_GT(lossy.at("bytes").at("resent"), 0);
  }
}

using Asapp = SmallMission;

TEST_F(Asapp, ConvergesUnderDelayAndLoss) {
  const json result =
      solve_by("asapp", {"--init=tree", "--delay=10ms", "--jitter=10ms", "--drop=0.4"});
  expect_optimal(result, "converged");
  EXPECT_GT(result.at("bytes").at("dropped"), 0);
}

class RbcdBudgets : public CommandTest, public testing::WithParamInterface<Benchmark> {};

std::vector<Benchmark> budgeted_benchmarks() {
  std::vector<Benchmark> rows = benchmarks();
  std::erase_if(rows, [](const Benchmark& row) { return row.max_rbcd_iterations == 0; });
  return rows;
}
INSTANTIATE_TEST_SUITE_P(, RbcdBudgets, testing::ValuesIn(budgeted_benchmarks()),
                         testing::PrintToStringParamName());

TEST_P(RbcdBudgets, AreEnoughToComeClose) {
  COVEY_SKIP_WITHOUT_DATA();
  const Benchmark& benchmark = GetParam();
  const Finished finished =
      run({"solve", benchmark.path(), "--out=out", "--method=rbcd++", "--init=two-stage",
           "--certify=none", "--max-iterations", std::to_string(benchmark.max_rbcd_iterations)});
  ASSERT_THAT(finished.code, testing::AnyOf(0, 3)) << finished.err;
  EXPECT_LE(report().at("iterations"), benchmark.max_rbcd_iterations);
  EXPECT_NEAR(written_cost(), benchmark.optimum, 1e-3 * benchmark.optimum);
}

class RandomStarts : public CommandTest, public testing::WithParamInterface<int> {
 protected:
  void expect_optimum_of_killian(const std::string& method, const std::string& status) const {
    const std::vector<Benchmark> rows = benchmarks();
    const Benchmark& killian = *std::ranges::find(rows, "killian", &Benchmark::name);
    const json result =
        solve({"--method", method, "--init=random", "--seed", std::to_string(GetParam())}, 0,
              killian.path());
    EXPECT_EQ(result.at("status"), status) << result.at("reason");
    EXPECT_NEAR(result.at("cost"), killian.optimum, kGap * killian.optimum);
  }
};
INSTANTIATE_TEST_SUITE_P(, RandomStarts, testing::Range(0, 10));

TEST_P(RandomStarts, LeadNewtonToTheOptimum) {
  COVEY_SKIP_WITHOUT_DATA();
  expect_optimum_of_killian("newton", "certified");
}

TEST_P(RandomStarts, LeadAcceleratedRbcdToTheOptimum) {
  COVEY_SKIP_WITHOUT_DATA();
  expect_optimum_of_killian("rbcd++", "verified");
}

}  // namespace
}  // namespace covey
