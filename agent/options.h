#pragma once

#include <cstdint>
#include <optional>

namespace covey {

enum class Method : std::uint8_t { kNewton, kRbcd, kAcceleratedRbcd, kAsapp };

enum class Init : std::uint8_t {
  kAuto,      ///< Two-stage for newton, and chordal for the others.
  kTwoStage,  ///< Rotation averaging from a spanning tree, then translations.
  kChordal,   ///< Rotations from the linear relaxation, then translations.
  kTree,      ///< Measurements chained along a spanning tree.
  kRandom,
  kInput,  ///< The input's own vertices. Every pose must have one.
};

enum class Certify : std::uint8_t {
  kAuto,  ///< Cholesky for newton, power for the RBCD methods, and none for ASAPP.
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
};

inline constexpr int kMostRank = 16;

/// The same, with nothing left to the method: no kAuto, and an iteration limit.
SolveOptions resolved(SolveOptions options);

/// A small whole number that changes with any option.
int digest(const SolveOptions& options);

/// Whether any step goes through the hub. If not, robots talk to their neighbours alone.
bool needs_hub(const SolveOptions& options);

}  // namespace covey
