#include "agent/start/start.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "agent/cost.h"
#include "agent/newton/minimiser.h"
#include "agent/peer/exchange.h"
#include "agent/start/chordal.h"
#include "agent/start/rotation_problem.h"
#include "agent/start/sweep_translations.h"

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
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  RotationProblem problem(robot, x);
  TeamSolver solver(robot, Slot::kMethod, 1);
  Minimiser minimiser(robot, problem, solver, kRotationTolerance);
  for (int round = 0; round < kMostRotationRounds && !minimiser.done(); ++round) {
    std::array wild{wary && round == 0 ? count_wild_edges(robot.graph, poses) : 0};
    minimiser.iterate(wild);
    robot.radio.observer().step();
    if (wild[0] > 0) return false;
  }
  poses = flatten(robot.graph, x);
  return true;
}

Lifted start_at_hub(const Robot& robot, Init init, TranslationSolver& translations, Poses& poses) {
  if (init == Init::kChordal) {
    relax_rotations(robot, poses);
  } else if (!average_rotations(robot, poses, true)) {
    relax_rotations(robot, poses);
    average_rotations(robot, poses, false);
  }
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  translations.refine(x);
  robot.radio.observer().step();
  return x;
}

Lifted start_among_peers(const Robot& robot, Poses& poses) {
  sweep_rotations(robot, poses);
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  sweep_translations(robot, x);
  return x;
}

Lifted random_start(const Robot& robot, Index rank, std::uint64_t seed) {
  const LocalGraph& graph = robot.graph;
  Lifted x = random_columns(graph, rank, seed);
  if (rank == graph.dimension) {
    x = lift(graph, flatten(graph, x), rank);  // Rotations, not reflections.
  } else {
    project_to_manifold(graph, x, 0, graph.own);
  }
  exchange_rows(robot, pose_rows(graph), x);
  return x;
}

}  // namespace

Poses given_poses(const Share& share, const LocalGraph& graph, Init init) {
  if (init != Init::kInput) return {};
  Poses poses(graph.size());
  for (int pose = 0; pose < graph.own; ++pose) {
    const Pose* given = find_pose(share.graph.vertices, graph.keys[pose]);
    if (given == nullptr) {
      throw InputError(fmt::format("Pose {} has no vertex to start from", graph.keys[pose]));
    }
    poses[pose] = *given;
  }
  return poses;
}

Lifted make_start(const Robot& robot, const SolveOptions& options, TranslationSolver& translations,
                  Poses poses) {
  const LocalGraph& graph = robot.graph;
  const bool is_newton = options.method == Method::kNewton;
  const Index rank = is_newton ? graph.dimension : std::max(options.rank, graph.dimension);
  if (options.init == Init::kRandom) return random_start(robot, rank, options.seed);
  if (options.init == Init::kTree || options.init == Init::kInput) return lift(graph, poses, rank);

  Lifted x = Matrix::Zero(graph.size() * pose_rows(graph), rank);
  x.leftCols(graph.dimension) = options.init == Init::kChordal && !is_newton
                                    ? start_among_peers(robot, poses)
                                    : start_at_hub(robot, options.init, translations, poses);
  return x;
}

}  // namespace covey
