#include <gtest/gtest.h>

#include <array>

#include "agent/asapp/gossip.h"
#include "agent/init/initialise.h"
#include "agent/rbcd/block.h"
#include "agent/relaxation/quadratic.h"
#include "common/graph/cost.h"
#include "common/graph/random.h"
#include "runtime/launch/in_process.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

TEST(TeamMap, ColoursAndAddsUpOnAnyGraphOfRobots) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    // One pose each. Sparse ones fall into several groups, and some robots are alone.
    constexpr int kRobots = 9;
    Random random(seed);
    PoseGraph graph{.dimension = 2};
    for (Key key = 0; key < kRobots; ++key) graph.vertices.push_back({key, {}});
    for (std::uint64_t edge = 0; edge < seed; ++edge) {
      graph.measurements.push_back({random.below(kRobots), random.below(kRobots)});
    }
    std::array<int, kRobots> colours{};
    std::array<int, kRobots> counts{};
    const auto look = [&](const AgentContext& agent, Poses&) {
      std::array sums{1.0, static_cast<double>(agent.graph.member_id)};
      agent.comm.add_up(sums);
      EXPECT_EQ(sums, (std::array{9.0, 36.0}));
      colours[agent.graph.member_id] = agent.colouring.of_robot[agent.graph.member_id];
      counts[agent.graph.member_id] = agent.colouring.colours;
    };
    in_each_robot(graph, kRobots, graph.vertices, look, kAmongPeers);
    for (const Measurement& edge : graph.measurements) {
      EXPECT_EQ(colours[edge.from] == colours[edge.to], edge.from == edge.to);
    }
    for (const int count : counts) EXPECT_EQ(count, std::ranges::max(colours) + 1);
  }
}

TEST(TeamMap, SumsAlongAChainFromItsMiddle) {
  const Mission chain = lattice(7, 2, 2);
  const auto time_a_sum = [](const AgentContext& agent, Poses&) {
    std::array sums{1.0};
    agent.comm.add_up(sums);
    const std::uint32_t before = agent.comm.team().hops();
    agent.comm.add_up(sums);
    EXPECT_EQ(agent.comm.team().hops() - before, 6);
    EXPECT_EQ(agent.colouring.colours, 2);
  };
  in_each_robot(chain.graph, 7, chain.ground_truth, time_a_sum, kAmongPeers);
}

TEST(Gossip, IsNotConvincedByARobotThatIsCutOff) {
  Gossip gossip(2, 100);
  gossip.hear(1, {.tick = 9, .round_trips = 2, .cost_change = -30});
  gossip.hear(1, {.tick = 8, .round_trips = 1, .cost_change = -20});
  EXPECT_EQ(gossip.cost(), 70);

  std::uint64_t tick = 10;
  const auto converges = [&](bool both, double gain_per_tick) {
    bool converged = false;
    for (const std::uint64_t end = tick + 100; tick < end; ++tick) {
      gossip.hear(0, {tick, tick, gain_per_tick * static_cast<double>(tick)});
      if (both) gossip.hear(1, {tick, tick});
      converged = gossip.has_converged(1e-3);
    }
    return converged;
  };
  EXPECT_FALSE(converges(false, 0));
  EXPECT_FALSE(converges(true, 1));
  EXPECT_TRUE(converges(true, 0));
}

class PeersIn : public testing::TestWithParam<int> {
 protected:
  Report solved(const SolveOptions& options, int robots = 4) const {
    return solve_in_process(graph_, robots, options).report;
  }

  PoseGraph graph_ =
      generate_mission({.dimension = GetParam(), .robots = 4, .poses_per_robot = 16}).graph;
  double optimum_ = solved({.gap = 1e-8}).cost;
};

TEST_P(PeersIn, GaussSeidelComesNearTheExactChordalStart) {
  const auto start_by = [&](Method method) {
    const SolveOptions options{.method = method, .init = Init::kChordal};
    const auto start = [&](const AgentContext& agent, Poses& poses) {
      TranslationSolver translations(agent);
      poses = flatten(agent.graph, initialise(agent, options, translations, poses));
    };
    return cost(graph_, in_each_robot(graph_, 4, graph_.vertices, start, options));
  };
  const double exact = start_by(Method::kNewton);
  ASSERT_GT(cost(graph_, graph_.vertices), 5 * exact);
  EXPECT_NEAR(start_by(Method::kRbcd), exact, 0.02 * exact);
}

TEST_P(PeersIn, BlockUpdatesSolveTheRobotsOwnProblem) {
  const auto update = [](const AgentContext& agent, Poses& poses) {
    const Block block(agent);
    Lifted x = lift(agent.graph, poses, 5);
    const Matrix ghosts = x.bottomRows(x.rows() - own_rows(agent.graph));
    const double first_gradient = Linearisation(agent.graph, x).gradient.norm();
    for (int k = 0; k < 30; ++k) {
      const double before = multiply(agent.graph, x).touched;
      block.update(x);
      EXPECT_LE(multiply(agent.graph, x).touched, before);
    }
    EXPECT_LT(Linearisation(agent.graph, x).gradient.norm(), 1e-6 * first_gradient);
    EXPECT_EQ(x.bottomRows(ghosts.rows()), ghosts);
  };
  in_each_robot(graph_, 4, perturbed(graph_.vertices, GetParam(), 0.5, 1), update, kAmongPeers);
}

TEST_P(PeersIn, RbcdNeverRaisesTheCostUnderAnyRule) {
  for (const Selection selection :
       {Selection::kGreedy, Selection::kImportance, Selection::kUniform}) {
    for (const Method method : {Method::kRbcd, Method::kAcceleratedRbcd}) {
      const Report report = solved({.method = method,
                                    .init = Init::kRandom,
                                    .certify = Certify::kNone,
                                    .selection = selection,
                                    .colouring = selection != Selection::kUniform});
      EXPECT_TRUE(std::ranges::is_sorted(
          report.trace,
          [](const TracePoint& a, const TracePoint& b) { return a.cost > b.cost * (1 + 1e-13); }));
      EXPECT_NEAR(report.cost, optimum_, 1e-4 * optimum_);
    }
  }
}

TEST_P(PeersIn, MomentumSavesIterationsWithEitherRestart) {
  // Robots that drive the same streets, and so hold each other back.
  graph_ =
      generate_mission(
          {.kind = MissionKind::kCity, .dimension = GetParam(), .robots = 4, .poses_per_robot = 50})
          .graph;
  optimum_ = solved({.gap = 1e-8}).cost;
  const auto iterations_to_optimum = [&](Method method, std::optional<int> restart) {
    const std::vector<TracePoint> trace = solved({.method = method,
                                                  .init = Init::kTree,
                                                  .certify = Certify::kNone,
                                                  .gap = 1e-7,
                                                  .restart = restart})
                                              .trace;
    const auto reached = [&](const TracePoint& point) {
      return point.cost < optimum_ * (1 + 1e-6);
    };
    EXPECT_TRUE(reached(trace.back()));
    return std::ranges::find_if(trace, reached) - trace.begin();
  };
  const auto plain = iterations_to_optimum(Method::kRbcd, {});
  EXPECT_LT(iterations_to_optimum(Method::kAcceleratedRbcd, {}), plain * 3 / 4);
  EXPECT_LT(iterations_to_optimum(Method::kAcceleratedRbcd, 30), plain * 3 / 4);
}

TEST_P(PeersIn, RestartingEveryTimeLeavesPlainRbcd) {
  SolveOptions options{
      .method = Method::kRbcd, .init = Init::kTree, .max_iterations = 15, .restart = 1};
  const std::vector<TracePoint> plain = solved(options).trace;
  options.method = Method::kAcceleratedRbcd;
  const std::vector<TracePoint> restarted = solved(options).trace;
  ASSERT_EQ(plain.size(), 15);
  ASSERT_EQ(restarted.size(), 15);
  for (std::size_t k = 0; k < plain.size(); ++k) {
    EXPECT_NEAR(restarted[k].cost, plain[k].cost, 1e-7 * plain[k].cost);
  }
}

TEST_P(PeersIn, EachMethodCopesWithComponentsAndLoneRobots) {
  const std::size_t edges = graph_.measurements.size();
  for (std::size_t k = 0; k < edges; ++k) {
    Measurement copy = graph_.measurements[k];
    copy.from += 100;
    copy.to += 100;
    graph_.measurements.push_back(copy);
  }
  graph_.vertices = {{500, {}}};
  for (const Method method : {Method::kAcceleratedRbcd, Method::kAsapp}) {
    for (const int robots : {1, 2, 4}) {
      const Report report =
          solved({.method = method, .init = Init::kRandom, .certify = Certify::kPower}, robots);
      EXPECT_EQ(report.outcome.status, Status::kVerified) << report.outcome.reason;
      EXPECT_NEAR(report.cost, 2 * optimum_, 1e-4 * optimum_);
    }
  }
}

TEST_P(PeersIn, AsappWithTooLongAStepKeepsItsStart) {
  const double start = solved({.method = Method::kAsapp, .max_iterations = 0}).cost;
  const Report report = solved({.method = Method::kAsapp, .step = 50});
  EXPECT_EQ(report.outcome.status, Status::kStopped);
  EXPECT_NE(report.outcome.reason.find("--step"), std::string::npos);
  EXPECT_NEAR(report.cost, start, 1e-9 * start);
}

TEST_P(PeersIn, AStopInMidAirIsRoundedByTheWholeTeam) {
  const Report report = solved({.method = Method::kAcceleratedRbcd,
                                .init = Init::kRandom,
                                .gap = 1e-12,
                                .max_iterations = 60});
  EXPECT_EQ(report.outcome.status, Status::kStopped);
  EXPECT_EQ(report.iterations, 60);
  EXPECT_NEAR(report.cost, optimum_, 0.05 * optimum_);
}

INSTANTIATE_TEST_SUITE_P(Dimension, PeersIn, testing::Values(2, 3));

}  // namespace
}  // namespace covey
