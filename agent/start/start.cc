#include "agent/start/start.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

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
    return edge.kappa > 0 && rotation_error(edge, poses).squaredNorm() > kWildError;
  }));
}

/// Gives up after the first round, and returns false, if it is `wary` and any edge is wild.
bool average_rotations(const Robot& robot, const SolveOptions& options, Poses& poses, bool wary) {
  // A rougher matrix may take another round, with a vector up and one down for each coordinate.
  const int round_trip = 2 * robot.graph.rotation_coordinates();
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  RotationProblem problem(robot, x, {options.epsilon, options.seed, round_trip});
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

bool is_any_edge_wild(const Robot& robot, const Poses& poses) {
  std::array wild{count_wild_edges(robot.graph, poses)};
  robot.radio.add_up(wild);
  return wild[0] > 0;
}

Lifted start_at_hub(const Robot& robot, const SolveOptions& options,
                    TranslationSolver& translations, Poses& poses) {
  if (options.init == Init::kTwoStage) {
    if (!average_rotations(robot, options, poses, true)) {
      relax_rotations(robot, poses);
      average_rotations(robot, options, poses, false);
    }
  } else if (options.init == Init::kChordal || is_any_edge_wild(robot, poses)) {
    relax_rotations(robot, poses);
  }
  Lifted x = lift(robot.graph, poses, robot.graph.dimension);
  if (options.method == Method::kNewton || is_peer_to_peer(options.method)) {
    translations.refine(x);  // The other methods begin with the rotations alone.
    robot.radio.observer().step();
  }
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
  const bool among_peers = is_peer_to_peer(options.method);
  const Index rank = among_peers ? std::max(options.rank, graph.dimension) : graph.dimension;
  if (options.init == Init::kRandom) return random_start(robot, rank, options.seed);
  if (options.init == Init::kTree || options.init == Init::kInput) return lift(graph, poses, rank);

  Lifted x = Matrix::Zero(graph.size() * pose_rows(graph), rank);
  x.leftCols(graph.dimension) = options.init == Init::kChordal && among_peers
                                    ? start_among_peers(robot, poses)
                                    : start_at_hub(robot, options, translations, poses);
  return x;
}

Poses start_poses(const Robot& robot, SolveOptions options, Poses poses) {
  if (!is_peer_to_peer(options.method)) options.method = Method::kNewton;
  options.rank = robot.graph.dimension;
  TranslationSolver translations(robot);
  return flatten(robot.graph, make_start(robot, options, translations, std::move(poses)));
}

}  // namespace covey
