#pragma once

// The team's model of the shared variables: the sums of the agents' lazy blocks, and the steps that
// follow from them. The hub has it for all variables and each agent for those that it sees. The hub
// publishes the sums as lazily as it hears their terms, and every member works out the same step,
//
//   p = -gamma P w    (7.12),        m <- beta (p + m),        v = p + m.
//
// That is Nesterov's momentum, and beta = 0 is the thesis's step. So a variable whose sums have not
// changed keeps moving at no cost in bytes.

#include <algorithm>
#include <limits>

#include "common/larpg/blocks.h"

namespace covey::larpg {

/// The hub's choices for one iteration. Single precision, as on the wire.
struct Pace {
  float step = 1;
  float momentum = 0;
  float damping = 0;
  /// tau and delta.
  float gradient_tolerance = 0;
  float curvature_tolerance = 0;
};

/// The nearest single that is finite and not negative; 0 for a NaN.
inline float to_single(double size) {
  return size > 0 ? static_cast<float>(std::min<double>(size, std::numeric_limits<float>::max()))
                  : 0;
}

template <int N>
class SharedModel {
 public:
  using Steps = std::vector<Vector<N>>;

  /// The first `points` of the variables take only the safe_fraction() of each step.
  explicit SharedModel(std::size_t size, std::size_t points = 0, double focal_length = 0);

  const Metrics<N>& metrics() const { return metrics_; }

  /// At the hub: brings the model up to these sums, as far as the tolerances ask, and returns what
  /// an agent must follow() to do the same.
  Changes publish(const Blocks<N>& sums, const Pace& pace, double damping);
  void follow(const Changes& changes, double damping);

  /// The squared norm of the gradient under the preconditioner.
  double energy() const;

  /// Takes a step, and returns it.
  const Steps& advance(const Pace& pace);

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
