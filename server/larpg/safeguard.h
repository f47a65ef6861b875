#pragma once

// The hub keeps a step that lowers the cost, and then builds momentum, loosens the triggers (the
// thresholds for sending a block again) and, if the agents' linear models predicted the gain well,
// eases the damping. It undoes any other, drops the momentum, tightens the triggers, and finds the
// cause:
//
//   the models expected a fall     they do not hold so far    the damping rises
//   else, the trigger was loose    stale gradients            it stays tighter for good
//   else                           the shared step            that gets shorter
//
// So failures lead to a short step along the true gradient, which succeeds unless that is zero.
//
// The gradient's trigger is (7.20), with the trust that recent steps have earned, from 0 to 1:
//
//   tau^2 = trust epsilon / (m N^2) (the sum of the last d-bar values of w'Pw).
//
// The preconditioner's trigger shrinks with the step, since a stale one shows as an overshoot.

#include <deque>
#include <optional>

#include "common/larpg/options.h"
#include "common/larpg/shared_model.h"
#include "common/report/outcome.h"

namespace covey::larpg {

/// The team's cost at a new iterate, which the hub may keep or undo.
struct Trial {
  double cost = 0;
  /// The change in cost that the agents' models predicted for the step to this iterate.
  double forecast = 0;
};

/// LARPG's step control at the hub: keeps or undoes each step, chooses the next one's settings, and
/// decides when the run ends.
class Safeguard {
 public:
  /// `crowding` is Registry::crowding(); `magnitude` is the sum of squares of all measurements.
  Safeguard(const LarpgOptions& options, double crowding, double magnitude);

  /// Returns whether to keep the newest iterate, and adapts the settings. Throws
  /// std::overflow_error if it is the first iterate and its cost is not finite.
  bool keep_trial(const Trial& trial);

  /// Records w'Pw, the preconditioned squared gradient norm, at an iterate that was kept.
  void note_energy(double energy);

  /// Returns the settings for the next step and upload.
  StepSettings step_settings() const;

  /// Returns the team's cost at the last iterate that was kept.
  double cost() const { return costs_.back(); }

  /// Returns whether the next iterate is the last that the limit allows.
  bool next_is_last() const { return iteration_ + 1 >= options_.max_iterations; }

  /// Returns the outcome once the run should end, and nullopt until then.
  std::optional<Outcome> outcome() const;

 private:
  /// The first gradients are far larger than those that follow, so they must not set the trigger.
  static constexpr double kFirstTrust = 1.0 / 64;

  void on_step_kept(double gain);
  void on_step_undone(bool foreseen);

  LarpgOptions options_;
  double crowding_;
  double negligible_cost_;
  /// The number of steps over which convergence is tested.
  std::size_t window_;
  int iteration_ = -1;
  /// Whether the newest iterate is a step from the one before, not a return to it.
  bool has_stepped_ = false;
  std::deque<double> costs_;
  std::deque<double> energies_;

  /// Steps kept since the last that was undone.
  int streak_ = 0;
  double step_;
  double damping_;
  double trust_ = kFirstTrust;
  double max_trust_ = 1;
  /// How often the step was too long. The more often, the more slowly it grows again.
  int overshoots_ = 0;
};

}  // namespace covey::larpg
