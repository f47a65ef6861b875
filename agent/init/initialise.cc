#include "agent/init/initialise.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "agent/cost.h"
#include "agent/init/chordal.h"
#include "agent/init/rotation_problem.h"
#include "agent/init/sweep_translations.h"
#include "agent/methods.h"
#include "agent/newton/minimiser.h"
#include "agent/peer/exchange.h"

namespace covey {
namespace {

/// Averaging converges so fast that the untested last step is good to about the square of this.
constexpr double kRotationTolerance = 0.05;
constexpr int kMaxRotationRounds = 20;

/// |R - R'|^2 for two rotations 135 degrees apart. An edge that is so far off may pull either way.
constexpr double kWildError = 6.83;

double count_wild_edges(const LocalGraph& graph, const Poses& poses) {
  return static_cast<double>(std::ranges::count_if(graph.edges, [&](const Edge& edge) {
    return edge.kappa > 0 && rotation_error(edge, poses).squaredNorm() > kWildError;
  }));
}

/// Averages the rotations. If `wary` is set and any edge's error exceeds kWildError, gives up after
/// the first round and returns false.
bool average_rotations(const AgentContext& agent, const SolveOptions& options, Poses& poses,
                       bool wary) {
  // A rougher matrix may take another round, with a vector up and one down for each coordinate.
  const int round_trip = 2 * agent.graph.rotation_coordinates();
  Lifted x = lift(agent.graph, poses, agent.graph.dimension);
  RotationProblem problem(agent, x, {options.epsilon, options.seed, round_trip});
  TeamSolver solver(agent, Slot::kMethod, 1);
  Minimiser minimiser(agent, problem, solver, kRotationTolerance);
  for (int round = 0; round < kMaxRotationRounds && !minimiser.done(); ++round) {
    std::array wild{wary && round == 0 ? count_wild_edges(agent.graph, poses) : 0};
    minimiser.iterate(wild);
    agent.comm.observer().step();
    if (wild[0] > 0) return false;
  }
  poses = flatten(agent.graph, x);
  return true;
}

bool is_any_edge_wild(const AgentContext& agent, const Poses& poses) {
  std::array wild{count_wild_edges(agent.graph, poses)};
  agent.comm.add_up(wild);
  return wild[0] > 0;
}

Lifted initialise_at_hub(const AgentContext& agent, const SolveOptions& options,
                         TranslationSolver& translations, bool with_translations, Poses& poses) {
  if (options.init == Init::kTwoStage) {
    if (!average_rotations(agent, options, poses, true)) {
      relax_rotations(agent, poses);
      average_rotations(agent, options, poses, false);
    }
  } else if (options.init == Init::kChordal || is_any_edge_wild(agent, poses)) {
    relax_rotations(agent, poses);
  }
  Lifted x = lift(agent.graph, poses, agent.graph.dimension);
  if (with_translations) {
    translations.refine(x);  // The other methods begin with the rotations alone.
    agent.comm.observer().step();
  }
  return x;
}

Lifted initialise_among_peers(const AgentContext& agent, Poses& poses) {
  sweep_rotations(agent, poses);
  Lifted x = lift(agent.graph, poses, agent.graph.dimension);
  sweep_translations(agent, x);
  return x;
}

Lifted initialise_randomly(const AgentContext& agent, Index rank, std::uint64_t seed) {
  const LocalGraph& graph = agent.graph;
  Lifted x = random_columns(graph, rank, seed);
  if (rank == graph.dimension) {
    x = lift(graph, flatten(graph, x), rank);  // Rotations, not reflections.
  } else {
    project_to_manifold(graph, x, 0, graph.own);
  }
  exchange_rows(agent, pose_rows(graph), x);
  return x;
}

Lifted first_estimate(const AgentContext& agent, const SolveOptions& options,
                      TranslationSolver& translations, bool with_translations, Poses poses) {
  const LocalGraph& graph = agent.graph;
  const bool among_peers = traits_of(options.method).is_peer_to_peer;
  const Index rank = among_peers ? std::max(options.rank, graph.dimension) : graph.dimension;
  if (options.init == Init::kRandom) return initialise_randomly(agent, rank, options.seed);
  if (options.init == Init::kTree || options.init == Init::kInput) return lift(graph, poses, rank);

  Lifted x = Matrix::Zero(graph.size() * pose_rows(graph), rank);
  x.leftCols(graph.dimension) =
      options.init == Init::kChordal && among_peers
          ? initialise_among_peers(agent, poses)
          : initialise_at_hub(agent, options, translations, with_translations, poses);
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

Lifted initialise(const AgentContext& agent, const SolveOptions& options,
                  TranslationSolver& translations, Poses poses) {
  return first_estimate(agent, options, translations,
                        traits_of(options.method).needs_initial_translations, std::move(poses));
}

Poses initial_poses(const AgentContext& agent, SolveOptions options, Poses poses) {
  options.rank = agent.graph.dimension;
  TranslationSolver translations(agent);
  return flatten(agent.graph, first_estimate(agent, options, translations,
                                             /*with_translations=*/true, std::move(poses)));
}

}  // namespace covey
