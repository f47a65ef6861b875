#pragma once

#include <cstdint>
#include <string_view>

#include "common/geometry/fwd.h"

namespace covey {

struct Scene;

/// The names of the phases that every run has.
namespace phase {
inline constexpr std::string_view kStart = "start";
inline constexpr std::string_view kOptimise = "optimise";
inline constexpr std::string_view kCertify = "certify";
}  // namespace phase

/// Hears how one agent's method is getting on. Under a synchronous method all agents of a team make
/// the same calls in the same order; under an asynchronous one, each iterates at its own pace. A
/// method may enter phases of its own, such as "round".
class Observer {
 public:
  virtual ~Observer() = default;

  /// What follows belongs to this phase. A phase may be entered more than once.
  virtual void begin_phase(std::string_view name) = 0;

  /// An iteration of the current phase has ended, with no figures to show.
  virtual void step() = 0;

  /// In place of step(): an iteration of "optimise" has ended, with these figures for the whole
  /// team's best estimate, as far as this agent knows them.
  virtual void iteration(double cost, double gradient_norm) = 0;

  /// The robot has uploaded `kept` of the `entries` of a Laplacian's Schur complement.
  virtual void sparsified(std::uint64_t /*kept*/, std::uint64_t /*entries*/) {}

  /// A method offers its own part of an estimate that is worth going on from: when it ends, and on
  /// the way whenever one is wanted.
  virtual bool wants_estimate() const { return false; }
  virtual void offer(const Trajectory& /*poses*/) {}
  virtual void offer(const Scene& /*unknowns*/) {}
};

}  // namespace covey
