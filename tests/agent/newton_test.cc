#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "agent/init/chordal.h"
#include "agent/init/rotation_problem.h"
#include "agent/init/translations.h"
#include "agent/newton/lbfgs.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"
#include "common/graph/cost.h"
#include "common/graph/random.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr int kNewtonRobots = 3;

/// Compares the gradient, in a direction that differs from pose to pose, with central differences
/// of the cost of `judged`.
template <typename Kind>
void expect_gradient_matches_differences(const Mission& mission, const PoseGraph& judged) {
  constexpr double kStep = 1e-6;
  const Trajectory start = perturbed(mission.ground_truth, judged.dimension, 0.4, 2);
  std::array<double, 2> said{};
  const auto cost_after = [&](double length) {
    const auto move = [&](const AgentContext& agent, Lifted& x) {
      Kind problem(agent, x);
      const CostAndGradient here = problem.evaluate();
      const Index size = here.gradient.rows() / agent.graph.size();
      const Matrix direction =
          Matrix::NullaryExpr(here.gradient.rows(), here.gradient.cols(), [&](Index i, Index j) {
            return std::sin(static_cast<double>(agent.graph.keys[i / size] * 7 + i % size + 3 * j));
          });
      std::array sums{here.cost,
                      here.gradient.cwiseProduct(direction).topRows(agent.graph.own * size).sum()};
      agent.comm.add_up(sums);
      if (agent.graph.member_id == 0) said = sums;
      problem.move(length * direction);
      problem.keep();
    };
    return cost(judged, in_each_robot(mission.graph, kNewtonRobots, start, move));
  };
  const double slope = (cost_after(kStep) - cost_after(-kStep)) / (2 * kStep);
  EXPECT_NEAR(said[0], cost(judged, start), 1e-12 * said[0]);
  EXPECT_NEAR(said[1], slope, 1e-6 * std::abs(slope));
}

class InDimension : public testing::TestWithParam<int> {};

TEST_P(InDimension, GradientsMatchFiniteDifferences) {
  const Mission mission =
      generate_mission({.dimension = GetParam(), .robots = 3, .poses_per_robot = 9});
  expect_gradient_matches_differences<PoseProblem>(mission, mission.graph);

  PoseGraph rotations_alone = mission.graph;
  for (Measurement& measurement : rotations_alone.measurements) measurement.tau = 0;
  expect_gradient_matches_differences<RotationProblem>(mission, rotations_alone);
}

TEST_P(InDimension, OneStepSquaresTheErrorOfAnExactFit) {
  const Mission mission = lattice(6, 5, GetParam());
  const auto cost_after_step = [&](double error) {
    const Trajectory start = perturbed(mission.ground_truth, GetParam(), error, 3);
    return cost(mission.graph, in_each_robot(mission.graph, kNewtonRobots, start,
                                             [](const AgentContext& agent, Lifted& x) {
                                               PoseProblem problem(agent, x);
                                               TeamSolver solver(agent, Slot::kMethod,
                                                                 agent.graph.twist_coordinates());
                                               Minimiser minimiser(agent, problem, solver, 0);
                                               minimiser.iterate();
                                               minimiser.check_last_step();
                                             }));
  };
  // Only the true Hessian makes the cost fall with the fourth power of the error.
  EXPECT_NEAR(std::log10(cost_after_step(1e-2) / cost_after_step(1e-3)), 4, 0.1);
}

TEST_P(InDimension, TheChordalStartRecoversAnExactFitFromAnywhere) {
  const Mission mission = lattice(6, 5, GetParam());
  const Trajectory lost = perturbed(mission.ground_truth, GetParam(), 3, 4);
  const Trajectory found = in_each_robot(
      mission.graph, kNewtonRobots, lost, [](const AgentContext& agent, Poses& poses) {
        relax_rotations(agent, poses);
        Lifted x = lift(agent.graph, poses, agent.graph.dimension);
        TranslationSolver(agent).refine(x);
        poses = flatten(agent.graph, x);
      });
  EXPECT_LT(cost(mission.graph, found), 1e-12 * cost(mission.graph, lost));
}

TEST_P(InDimension, TheEstimateNeverGetsWorse) {
  const Mission mission =
      generate_mission({.kind = MissionKind::kCity, .dimension = GetParam(), .robots = 3});
  const Trajectory lost = perturbed(mission.ground_truth, GetParam(), 1.5, 5);
  double best = cost(mission.graph, lost) * (1 + 1e-12);
  const Trajectory found =
      in_each_robot(mission.graph, kNewtonRobots, lost, [&](const AgentContext& agent, Lifted& x) {
        PoseProblem problem(agent, x);
        TeamSolver solver(agent, Slot::kMethod, agent.graph.twist_coordinates());
        Minimiser minimiser(agent, problem, solver, 1e-9);
        for (int round = 0; round < 40 && !minimiser.done(); ++round) {
          minimiser.iterate();
          if (agent.graph.member_id != 0) continue;
          EXPECT_LE(minimiser.cost(), best);
          best = minimiser.cost();
        }
      });
  EXPECT_NEAR(cost(mission.graph, found), best, 1e-8 * best);
  EXPECT_LT(best, 0.1 * cost(mission.graph, lost));
}

INSTANTIATE_TEST_SUITE_P(Both, InDimension, testing::Values(2, 3));

TEST(Lbfgs, AgreesWithTheDenseUpdate) {
  constexpr Index kSize = 15;
  Random random(1);
  const auto positive_matrix = [&]() -> Matrix {
    const Matrix root = Matrix::NullaryExpr(kSize, kSize, [&] { return random.normal(); });
    return root.lazyProduct(root.transpose()) / kSize + Matrix::Identity(kSize, kSize);
  };
  const Matrix hessian = positive_matrix();
  const Matrix preconditioner = positive_matrix() / 4;

  Lbfgs lbfgs(kSize);
  Matrix inverse = preconditioner;
  Matrix g = Matrix::Ones(kSize, 1);
  Direction taken;
  for (int round = 0; round < 8; ++round) {
    std::vector<double> products;
    lbfgs.append_products(taken, g, products);
    const Matrix z = preconditioner * g;
    lbfgs.update(taken, z, g.cwiseProduct(z).sum(), products);
    taken = lbfgs.direction();
    ASSERT_TRUE(taken.step.isApprox(-inverse * g, 1e-8)) << round;
    ASSERT_NEAR(taken.slope, g.cwiseProduct(taken.step).sum(), -1e-8 * taken.slope);

    const Matrix& s = taken.step;
    const Matrix y = hessian * s;
    const double curvature = s.cwiseProduct(y).sum();
    const Matrix turn = Matrix::Identity(kSize, kSize) - s * y.transpose() / curvature;
    inverse = turn * inverse * turn.transpose() + s * s.transpose() / curvature;
    g += y;
  }
}

}  // namespace
}  // namespace covey
