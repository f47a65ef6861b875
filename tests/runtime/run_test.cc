// Child processes, teams of threads, and the evaluation of estimates.

#include <gmock/gmock.h>

#include <csignal>
#include <future>
#include <limits>
#include <system_error>

#include "common/graph/cost.h"
#include "common/graph/generate.h"
#include "common/os/child.h"
#include "runtime/eval/evaluate.h"
#include "runtime/launch/control_line.h"
#include "runtime/launch/in_process.h"
#include "tests/support/expect.h"

namespace covey {
namespace {

ChildOptions shell(const std::string& script) {
  return {.program = "/bin/sh", .arguments = {"sh", "-c", script}};
}

TEST(Child, TellsHowItEnded) {
  ChildOptions options = shell("exit $HOME");
  options.environment = {"HOME=7"};
  EXPECT_EQ(Child(options).wait(), "exited with code 7");
  EXPECT_THAT(Child(shell("kill -9 $$")).wait(), testing::StartsWith("was killed by signal 9"));
  EXPECT_THROW(Child({.program = "/no/such/program", .arguments = {"x"}}), std::system_error);
}

TEST(Child, EndsWithItsOwner) {
  pid_t pid = 0;
  {
    const Child child(shell("exec sleep 60"));
    pid = child.pid();
    EXPECT_EQ(kill(pid, 0), 0);
  }
  EXPECT_EQ(kill(pid, 0), -1);
}

TEST(ControlLine, CarriesNotesLargerThanItsBufferUntilOneEndLeaves) {
  auto [near, far] = socket_pair();
  const ControlLine line(std::move(near));
  const std::string large(3'000'000, 'x');
  auto sender = std::async(std::launch::async, [&large, end = &far] {
    const ControlLine other(std::move(*end));
    return other.send(ControlLine::Topic::kEstimate, large) &&
           other.send(ControlLine::Topic::kRecord, "");
  });
  EXPECT_TRUE(line.receive().value().text == large);
  EXPECT_EQ(line.receive().value().topic, ControlLine::Topic::kRecord);
  EXPECT_TRUE(sender.get());
  EXPECT_FALSE(line.receive());
  EXPECT_FALSE(line.send(ControlLine::Topic::kInput, "anyone?"));
}

Mission small_mission() { return generate_mission({.robots = 4, .poses_per_robot = 27}); }

TEST(InProcess, CertifiesTheSameCostWithAnyTeam) {
  const PoseGraph graph = small_mission().graph;
  const Report alone = solve_in_process(graph, 1).report;
  EXPECT_EQ(alone.bytes.sent, 0);
  for (const Topology topology : {Topology::kPeer, Topology::kServer}) {
    const Report team = solve_in_process(graph, 4, {}, topology).report;
    EXPECT_EQ(team.outcome.status, Status::kCertified) << team.outcome.reason;
    EXPECT_NEAR(team.cost, alone.cost, 1e-5 * alone.cost);
    EXPECT_EQ(team.server.has_value(), topology == Topology::kServer);
    EXPECT_GT(team.bytes.uploaded, 0);
  }
}

TEST(InProcess, StoppedBeforeItBeginsKeepsABetterInput) {
  PoseGraph graph = generate_mission({.robots = 3, .poses_per_robot = 9}).graph;
  const Result best = solve_in_process(graph, 3);
  graph.vertices = best.solution;
  const Report report =
      solve_in_process(graph, 3, {.init = Init::kTree, .max_iterations = 0}).report;
  EXPECT_EQ(report.outcome.status, Status::kStopped);
  EXPECT_NEAR(report.cost, best.report.cost, 1e-9 * report.cost);
}

TEST(Evaluate, CertifiesTheOptimumAndNothingWorse) {
  const Mission mission = small_mission();
  const Result optimum = solve_in_process(mission.graph, 1);
  EXPECT_TRUE(evaluate(mission.graph, optimum.solution, 1e-5).certified);

  Trajectory perturbed = optimum.solution;
  perturbed[50].pose.translation.x() += 0.01;
  ASSERT_GT(cost(mission.graph, perturbed), optimum.report.cost * (1 + 1e-5));
  for (const Trajectory& estimate : {perturbed, mission.ground_truth}) {
    const Evaluation evaluation = evaluate(mission.graph, estimate, 1e-5);
    EXPECT_FALSE(evaluation.certified);
    EXPECT_EQ(evaluation.cost, cost(mission.graph, estimate));
    EXPECT_LE(evaluation.lower_bound.value(), optimum.report.cost);
  }
  EXPECT_TRUE(evaluate(mission.graph, perturbed, 1e-2).certified);

  perturbed[50].pose.translation.x() = std::numeric_limits<double>::quiet_NaN();
  EXPECT_THAT([&] { evaluate(mission.graph, perturbed, 1e-5); }, is_refused_with("not finite"));
}

}  // namespace
}  // namespace covey
