#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "agent/init/translations.h"
#include "agent/linear/assemble.h"
#include "agent/linear/team_solver.h"
#include "agent/newton/pose_problem.h"
#include "common/graph/cost.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

/// The same entries for a pose in every robot that holds it.
Matrix vector_by_key(const LocalGraph& graph, Index size, double frequency) {
  Matrix vector(graph.size() * size, 1);
  for (Index row = 0; row < vector.rows(); ++row) {
    const Key index = graph.keys[row / size] * size + row % size;
    vector(row, 0) = std::sin(frequency * static_cast<double>(index * index));
  }
  return vector;
}

class TeamOf : public testing::TestWithParam<int> {};

TEST_P(TeamOf, SolvesALaplacianSystemInOneRound) {
  const Mission mission = generate_mission({.robots = 4, .poses_per_robot = 27});
  const Index poses = std::ssize(mission.ground_truth);
  Matrix b(poses, 1);
  Matrix x(poses, 1);
  double energy = 0;
  Index anchor = -1;
  const auto weight = [](double length) { return 1 + 10 * length; };
  in_each_robot(
      mission.graph, GetParam(), mission.ground_truth, [&](const AgentContext& agent, Poses&) {
        TeamSolver solver(agent, Slot::kMethod, 1);
        solver.set_matrix(anchored_laplacian(
            agent, [&](const Edge& edge) { return weight(edge.relative.translation.norm()); }));
        const Matrix own_b = vector_by_key(agent.graph, 1, 0.7);
        std::array sums{1.0};
        const std::uint32_t hops = agent.comm.team().hops();
        const Solution solution = solver.solve(own_b, sums);
        EXPECT_EQ(agent.comm.team().hops(), hops + 2);
        EXPECT_EQ(sums[0], GetParam());
        for (int pose = 0; pose < agent.graph.own; ++pose) {
          b.row(static_cast<Index>(agent.graph.keys[pose])) = own_b.row(pose);
          x.row(static_cast<Index>(agent.graph.keys[pose])) = solution.x.row(pose);
        }
        if (agent.anchors.empty()) return;
        anchor = static_cast<Index>(agent.graph.keys[agent.anchors.front()]);
        energy = solution.energy;
      });

  Matrix laplacian = Matrix::Zero(poses, poses);
  for (const Measurement& edge : mission.graph.measurements) {
    const std::array ends{static_cast<Index>(edge.from), static_cast<Index>(edge.to)};
    laplacian(ends, ends) += weight(edge.relative.translation.norm()) * Matrix{{1, -1}, {-1, 1}};
  }
  ASSERT_GE(anchor, 0);
  laplacian(anchor, anchor) *= 2;
  EXPECT_LT((laplacian * x - b).norm(), 1e-5 * b.norm());
  EXPECT_NEAR(energy, b.cwiseProduct(x).sum(), 1e-6 * energy);
}

TEST_P(TeamOf, FindsTheBestTranslations) {
  const Mission mission = generate_mission({.robots = 4, .poses_per_robot = 27});
  const Trajectory start = perturbed(mission.ground_truth, 3, 0.1, 1);
  double decrease = 0;
  const Trajectory best =
      in_each_robot(mission.graph, GetParam(), start, [&](const AgentContext& agent, Lifted& x) {
        const double said = TranslationSolver(agent).refine(x);
        if (agent.graph.member_id == 0) decrease = said;
      });
  const double least = cost(mission.graph, best);
  EXPECT_NEAR(decrease, cost(mission.graph, start) - least, 1e-6 * decrease);
  for (std::size_t pose = 0; pose < best.size(); ++pose) {
    for (const double shift : {-1e-4, 1e-4}) {
      Trajectory shifted = best;
      shifted[pose].pose.translation(static_cast<Index>(pose % 3)) += shift;
      EXPECT_GT(cost(mission.graph, shifted), least);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Robots, TeamOf, testing::Values(1, 2, 5, 36));

TEST(ClusteredSummaries, GiveASymmetricPositiveSolverThatAllCopiesAgreeOn) {
  constexpr int kRobots = 3;
  const Mission mission = lattice(18, 40, 3);
  std::vector<Trajectory> copies(kRobots);
  in_each_robot(
      mission.graph, kRobots, mission.ground_truth, [&](const AgentContext& agent, Lifted& x) {
        // The outer robots have one border and the middle one has two, so both kinds meet here.
        EXPECT_EQ(agent.compact.is_clustered(), agent.graph.member_id == 1);
        PoseProblem problem(agent, x);
        TeamSolver solver(agent, Slot::kMethod, 6);
        problem.precondition(solver);
        const Matrix a = vector_by_key(agent.graph, 6, 0.3);
        const Matrix b = vector_by_key(agent.graph, 6, 1.1);
        const Solution of_a = solver.solve(a, {});
        const Solution of_b = solver.solve(b, {});
        const auto own_product = [&](const Matrix& u, const Matrix& v) {
          return u.cwiseProduct(v).topRows(Index{agent.graph.own} * 6).sum();
        };
        std::array products{own_product(a, of_a.x), own_product(a, of_b.x), own_product(b, of_a.x)};
        agent.comm.add_up(products);
        EXPECT_GT(of_a.energy, 0);
        EXPECT_NEAR(products[0], of_a.energy, 1e-5 * of_a.energy);
        EXPECT_NEAR(products[1], products[2], 1e-5 * std::sqrt(of_a.energy * of_b.energy));

        problem.move(of_a.x);
        problem.keep();
        const Poses poses = flatten(agent.graph, x);
        for (int pose = 0; pose < agent.graph.size(); ++pose) {
          copies[agent.graph.member_id].push_back({agent.graph.keys[pose], poses[pose]});
        }
      });

  for (Trajectory& copy : copies) std::ranges::sort(copy, {}, &Vertex::key);
  int compared = 0;
  for (const int outer : {0, 2}) {
    for (const Vertex& vertex : copies[outer]) {
      const Pose* other = find_pose(copies[1], vertex.key);
      if (other == nullptr) continue;
      EXPECT_TRUE(vertex.pose.rotation == other->rotation &&
                  vertex.pose.translation == other->translation);
      ++compared;
    }
  }
  EXPECT_EQ(compared, 4 * 40);
}

}  // namespace
}  // namespace covey
