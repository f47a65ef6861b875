#include "agent/start/start.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "agent/cost.h"
#include "agent/newton/minimiser.h"
#include "agent/start/chordal.h"
#include "agent/start/rotation_problem.h"
#include "common/graph/random.h"

namespace covey {
namespace {

/// Averaging converges so fast that the untested last step is good to about the square of this.
constexpr double kRotationTolerance = 0.05;
constexpr int kMostRotationRounds = 20;

/// |R - R'|^2 for two rotations 135 degrees apart. An edge that is so far off may pull either way.
constexpr double kWildError = 6.83;

double count_wild_edges(const LocalGraph& graph, const Poses& poses) {
  return static_cast<double>(std::ranges::count_if(graph.edges, [&](const Edge& edge) {
    return rotation_error(edge, poses).squaredNorm() > kWildError;
  }));
}

/// Gives up after the first round, and returns false, if it is `wary` and any edge is wild.
bool average_rotations(const Robot& robot, Poses& poses, bool wary) {
  RotationProblem problem(robot, poses);
  TeamSolver solver(robot, Slot::kMethod, 1);
  Minimiser minimiser(robot, problem, solver, kRotationTolerance);
  for (int round = 0; round < kMostRotationRounds && !minimiser.done(); ++round) {
    std::array wild{wary && round == 0 ? count_wild_edges(robot.graph, poses) : 0};
    minimiser.iterate(wild);
    robot.radio.observer().step();
    if (wild[0] > 0) return false;
  }
  return true;
}

}  // namespace

Poses first_guess(const Share& share, const LocalGraph& graph, Init init, std::uint64_t seed) {
  if (init != Init::kInput && init != Init::kRandom) return {};
  Poses poses(graph.size());
  Random random(seed);
  for (int pose = 0; pose < graph.own; ++pose) {
    if (init == Init::kRandom) {
      poses[pose] = random.pose(graph.dimension);
    } else if (const Pose* given = find_pose(share.graph.vertices, graph.keys[pose])) {
      poses[pose] = *given;
    } else {
      throw InputError(fmt::format("Pose {} has no vertex to start from", graph.keys[pose]));
    }
  }
  return poses;
}

bool improve_start(const Robot& robot, TranslationSolver& translations, Init init, Poses& poses) {
  if (init == Init::kTree || init == Init::kRandom || init == Init::kInput) return false;

  // New rotations with old translations are worse than the tree, so a stop must not see them.
  Poses improved = poses;
  const bool chordal = init == Init::kChordal || !average_rotations(robot, improved, true);
  if (chordal) {
    relax_rotations(robot, improved);
    if (init != Init::kChordal) average_rotations(robot, improved, false);
  }
  translations.refine(improved);
  poses = std::move(improved);
  return chordal;
}

}  // namespace covey
