#pragma once

#include <cstdint>

namespace covey {

enum class Method : std::uint8_t { kNewton };

enum class Init : std::uint8_t {
  kAuto,      ///< The two-stage start, with a second try from a chordal one if the proof fails.
  kTwoStage,  ///< Rotation averaging from a spanning tree, then translations.
  kChordal,   ///< Rotations from the linear relaxation, then translations.
  kTree,      ///< Measurements chained along a spanning tree.
  kRandom,
  kInput,  ///< The input's own vertices. Every pose must have one.
};

enum class Certify : std::uint8_t { kCholesky, kNone };

/// What to solve for, and how. All agents of a team must hold the same.
struct SolveOptions {
  Method method = Method::kNewton;
  Init init = Init::kAuto;
  Certify certify = Certify::kCholesky;
  /// The relative distance between cost and lower bound that counts as certified.
  double gap = 1e-5;
  /// Of the main method, without the start and the certificate.
  int max_iterations = 1000;
  std::uint64_t seed = 0;
};

}  // namespace covey
