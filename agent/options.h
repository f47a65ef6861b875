#pragma once

#include <cstdint>
#include <optional>

#include "common/graph/cost_model.h"

namespace covey {

/// The solvers for pose graphs. Each has one row in the table of agent/methods.cc. A method's
/// number enters the digest that agents compare, so a new one goes at the end.
enum class Method : std::uint8_t {
  kNewton,
  kRbcd,
  kAcceleratedRbcd,
  kAsapp,
  kTwoStage,
  kRsPs,
  kLaplacian,
  kRs,
  kPrimalDual,
  kCycle,
};

/// Where the first estimate comes from.
enum class Init : std::uint8_t {
  kAuto,      ///< The method's default.
  kTwoStage,  ///< Rotation averaging from a spanning tree, then translations.
  kChordal,   ///< Rotations from the linear relaxation, then translations.
  kTree,      ///< Measurements chained along a spanning tree.
  kRandom,
  kInput,  ///< The input's own vertices. Every pose must have one.
};

/// How the team tests that its answer is the global optimum.
enum class Certify : std::uint8_t {
  kAuto,      ///< The method's default, or no test under full noise.
  kCholesky,  ///< A factorisation through the hub, which is a proof.
  kPower,     ///< Power iteration among neighbours, which is evidence only.
  kNone,
};

/// How RBCD picks the robots that move next.
enum class Selection : std::uint8_t {
  kGreedy,      ///< The robots with the largest gradient.
  kImportance,  ///< At random, in proportion to the squared gradient.
  kUniform,
};

/// The highest rank to which the staircase lifts the relaxation.
inline constexpr int kMaxRank = 16;

/// What to solve for, and how. All agents of a team must hold the same options.
struct SolveOptions {
  Method method = Method::kNewton;
  Init init = Init::kAuto;
  Certify certify = Certify::kAuto;
  /// The relative distance between cost and lower bound that counts as certified.
  double gap = 1e-5;
  /// The limit on the method's own iterations; initialisation and certificate do not count. Unset
  /// means the method's default.
  std::optional<int> max_iterations;
  std::uint64_t seed = 0;

  /// The rank of the relaxation that the peer-to-peer methods begin at: from the graph's dimension
  /// to kMaxRank.
  int rank = 5;
  Selection selection = Selection::kGreedy;
  /// Whether robots that share no measurement move in the same iteration of RBCD.
  bool colouring = true;
  /// RBCD++ drops its momentum after this many iterations or, if unset, whenever the cost rises.
  std::optional<int> restart;
  /// ASAPP's step along the preconditioned gradient. If unset, each robot chooses its own.
  std::optional<double> step;
  /// The mean number of ticks of ASAPP's clock in a second.
  double rate = 1000;

  /// A sparsified Laplacian is within a factor exp(epsilon) of the true one. 0 is exact.
  double epsilon = 1.5;
  /// If set, the poses along this length of a robot's path, in metres, are solved as one.
  std::optional<double> coarsen;
  /// The cost to minimise. resolved() sets its `rotations_only` from the method.
  CostModel model;
};

/// Returns the options with the method's defaults in place of kAuto and of an unset iteration
/// limit. `init` stays kAuto for methods that choose it by looking at the graph.
SolveOptions resolved(SolveOptions options);

/// Throws InputError, naming the flags, if two options contradict each other.
void check_options(const SolveOptions& options);

/// Returns a hash of all options, by which agents check that they hold the same ones.
int digest(const SolveOptions& options);

/// Whether any step of a run with these resolved options goes through the hub. If not, robots talk
/// to their neighbours alone.
bool needs_hub(const SolveOptions& options);

}  // namespace covey
