#pragma once

#include <cstdint>
#include <optional>

#include "common/graph/cost_model.h"

namespace covey {

enum class Method : std::uint8_t {
  // For poses.
  kNewton,
  kRbcd,
  kAcceleratedRbcd,
  kAsapp,
  kTwoStage,
  kRsPs,
  // For rotations alone.
  kLaplacian,
  kRs,
  kPrimalDual,
  kCycle,
};

enum class Init : std::uint8_t {
  kAuto,      ///< The method's own choice.
  kTwoStage,  ///< Rotation averaging from a spanning tree, then translations.
  kChordal,   ///< Rotations from the linear relaxation, then translations.
  kTree,      ///< Measurements chained along a spanning tree.
  kRandom,
  kInput,  ///< The input's own vertices. Every pose must have one.
};

enum class Certify : std::uint8_t {
  kAuto,  ///< Power for RBCD; none for ASAPP, two-stage and full noise; or else Cholesky.
  kCholesky,
  kPower,
  kNone,
};

/// How RBCD picks the robots that move next.
enum class Selection : std::uint8_t {
  kGreedy,      ///< Those with the largest gradient.
  kImportance,  ///< At random, in proportion to the squared gradient.
  kUniform,
};

/// What to solve for, and how. All agents of a team must hold the same.
struct SolveOptions {
  Method method = Method::kNewton;
  Init init = Init::kAuto;
  Certify certify = Certify::kAuto;
  /// The relative distance between cost and lower bound that counts as certified.
  double gap = 1e-5;
  /// Of the main method, without the start and the certificate. The default suits the method.
  std::optional<int> max_iterations;
  std::uint64_t seed = 0;

  /// The rank of the relaxation that the RBCD methods and ASAPP begin at: from the graph's
  /// dimension to kMostRank.
  int rank = 5;
  Selection selection = Selection::kGreedy;
  /// Whether robots that share no measurement move in the same iteration of RBCD.
  bool colouring = true;
  /// RBCD++ drops its momentum after this many iterations. Without it, whenever the cost rises.
  std::optional<int> restart;
  /// ASAPP's step along the preconditioned gradient. Without it, each robot chooses its own.
  std::optional<double> step;
  /// The mean number of ticks of ASAPP's clock in a second.
  double rate = 1000;

  /// A sparsified Laplacian is within a factor exp(epsilon) of the true one. 0 is exact.
  double epsilon = 1.5;
  /// Poses along this length of a robot's path, in metres, are solved as one.
  std::optional<double> coarsen;
  /// `rotations_only` follows from the method.
  CostModel model;
};

inline constexpr int kMostRank = 16;

bool is_for_rotations(Method method);

/// Whether the method's own iterations go from neighbour to neighbour, and not through the hub.
bool is_peer_to_peer(Method method);

/// The same, with the method's choices in place of kAuto, and an iteration limit. The start stays
/// kAuto where it depends on the graph.
SolveOptions resolved(SolveOptions options);

/// A small whole number that changes with any option.
int digest(const SolveOptions& options);

/// Whether any step goes through the hub. If not, robots talk to their neighbours alone.
bool needs_hub(const SolveOptions& options);

}  // namespace covey
