#pragma once

// The team's model of the shared variables: the sums of the agents' lazy blocks, and the steps that
// follow from them. The hub has it for all variables and each agent for those that it sees. The hub
// publishes the sums as lazily as it receives their terms, and every member works out the same
// step,
//
//   p = -gamma P w    (7.12),        m <- beta (p + m),        v = p + m.
//
// That is Nesterov's momentum, and beta = 0 is the thesis's step. So a variable whose sums have not
// changed keeps moving at no cost in bytes.

#include <algorithm>
#include <limits>

#include "common/larpg/blocks.h"

namespace covey::larpg {

/// The settings that the hub chooses for one iteration. Single precision, as on the wire.
struct StepSettings {
  float step = 1;
  float momentum = 0;
  float damping = 0;
  /// The thresholds for sending a gradient (tau) and a curvature (delta) again; see blocks.h.
  float gradient_tolerance = 0;
  float curvature_tolerance = 0;
};

/// Returns the nearest float that is finite and not negative; 0 for a NaN.
inline float to_single(double size) {
  return size > 0 ? static_cast<float>(std::min<double>(size, std::numeric_limits<float>::max()))
                  : 0;
}

/// A member's copy of the team's summed blocks, from which every member computes the same step of
/// the shared variables.
template <int N>
class SharedModel {
 public:
  using Steps = std::vector<Vector<N>>;

  /// There are `size` variables, of which the first `points` take only the safe_fraction() of each
  /// step.
  explicit SharedModel(std::size_t size, std::size_t points = 0, double focal_length = 0);

  const Metrics<N>& metrics() const { return metrics_; }

  /// At the hub: brings the model up to `sums`, as far as the tolerances ask, and returns the
  /// changes that an agent must follow() to do the same.
  Changes publish(const Blocks<N>& sums, const StepSettings& step_settings, double damping);
  void follow(const Changes& changes, double damping);

  /// Returns the squared norm of the gradient under the preconditioner.
  double energy() const;

  /// Takes a step, and returns it.
  const Steps& advance(const StepSettings& step_settings);

  /// Takes the last step back, if it has not been already, and returns that move.
  Steps retreat();

 private:
  void set_metrics(double damping);
  void transport();

  std::size_t points_;
  double focal_length_;
  LazyBlocks<N> sums_;
  Metrics<N> metrics_;
  Steps momenta_;
  Steps steps_;
};

}  // namespace covey::larpg
