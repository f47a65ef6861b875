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

/// Receives the progress of one agent's method. Under a synchronous method all agents of a team
/// make the same calls in the same order; under an asynchronous one, each iterates at its own pace.
/// A method may enter phases of its own, such as "round", for rounding.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Starts the phase `name`, to which later calls belong. A phase may be entered more than once.
  virtual void begin_phase(std::string_view name) = 0;

  /// Reports that an iteration of the current phase has ended, with no figures to show.
  virtual void step() = 0;

  /// Reports, in place of step(), that an iteration of the phase "optimise" has ended. The figures
  /// are for the whole team's best estimate, as far as this agent knows them.
  virtual void iteration(double cost, double gradient_norm) = 0;

  /// Reports that the robot has uploaded `kept` of the `entries` of a Laplacian's Schur complement.
  virtual void sparsified(std::uint64_t /*kept*/, std::uint64_t /*entries*/) {}

  /// Returns whether the method should offer() its current estimate now, as for a checkpoint.
  virtual bool wants_estimate() const { return false; }
  /// Receives the agent's part of an estimate that a later solve could resume from. A method calls
  /// it when it ends, and on the way whenever wants_estimate() is true.
  virtual void offer(const Trajectory& /*poses*/) {}
  virtual void offer(const Scene& /*unknowns*/) {}
};

}  // namespace covey
