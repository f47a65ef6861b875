#include "server/larpg/safeguard.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "common/base/limits.h"

namespace covey::larpg {
namespace {

/// Below this, damping would not cover the rounding of a block to 32 bits.
constexpr double kMinDamping = 1e-6;
constexpr double kMaxDamping = 1e12;
/// Convergence windows, in steps. Momentum needs some to build; with nothing shared there is none.
constexpr std::size_t kTeamWindow = 20;
constexpr std::size_t kLoneWindow = 2;
/// Above this sum of epsilons, the error in the gradient can be as large as the gradient.
constexpr double kHarmlessStaleness = 3;
/// What rounding alone may add to a cost, relative to it.
constexpr double kRounding = 1e-13;
/// The relative cost of residuals that are 1e-8 of the measurements, which counts as zero.
constexpr double kNegligible = 1e-16;

}  // namespace

Safeguard::Safeguard(const LarpgOptions& options, double crowding, double magnitude)
    : options_(options),
      crowding_(std::max(crowding, 1.0)),
      negligible_cost_(kNegligible * magnitude),
      window_(crowding > 0 ? kTeamWindow : kLoneWindow),
      step_(options.step),
      damping_(options.damping) {}

bool Safeguard::keep_trial(const Trial& trial) {
  if (++iteration_ == 0) {
    if (!std::isfinite(trial.cost)) {
      throw std::overflow_error("The cost or its derivatives are not finite at the start");
    }
    costs_.push_back(trial.cost);
  }
  const bool keep = trial.cost <= cost() * (1 + kRounding);
  if (!keep) {
    on_step_undone(std::isfinite(trial.cost) && trial.forecast > 0);
  } else if (has_stepped_) {
    const double damping = damping_;
    on_step_kept((trial.cost - cost()) / trial.forecast);
    // Steps that only a heavy first damping keeps short say nothing of convergence.
    if (damping > 1 && damping_ < damping && streak_ == iteration_) costs_.clear();
    costs_.push_back(trial.cost);
    if (costs_.size() > window_ + 1) costs_.pop_front();
  }
  has_stepped_ = keep;
  return keep;
}

void Safeguard::on_step_kept(double gain) {
  if (gain > 0.5) damping_ = std::max(damping_ / 3, std::min(kMinDamping, options_.damping));
  step_ = std::min(step_ * (1 + 0.01 / (1 + overshoots_)), options_.step);
  trust_ = std::min(trust_ * 2, max_trust_ * step_ / options_.step);
  ++streak_;
}

void Safeguard::on_step_undone(bool foreseen) {
  if (!foreseen) {
    damping_ *= 10;
  } else if (trust_ * options_.lazy * options_.lazy_history > kHarmlessStaleness) {
    max_trust_ = trust_ / 4;
  } else {
    step_ *= streak_ == 0 ? 0.5 : 0.8;
    ++overshoots_;
  }
  trust_ /= 16;
  streak_ = 0;
}

void Safeguard::note_energy(double energy) {
  energies_.push_back(energy);
  if (std::ssize(energies_) > options_.lazy_history) energies_.pop_front();
}

StepSettings Safeguard::step_settings() const {
  const double restored = std::accumulate(energies_.begin(), energies_.end(), 0.0);
  return {.step = to_single(step_),
          .momentum = to_single(std::min(options_.momentum, streak_ / (streak_ + 3.0))),
          .damping = to_single(damping_),
          .gradient_tolerance = to_single(std::sqrt(trust_ * options_.lazy * restored / crowding_)),
          .curvature_tolerance = to_single(options_.curvature_trigger() * step_ / options_.step)};
}

std::optional<Outcome> Safeguard::outcome() const {
  if (cost() <= negligible_cost_) {
    return Outcome{Status::kConverged, "The measurements are met exactly."};
  }
  const double min_gain = static_cast<double>(window_) * options_.tolerance * cost();
  if (costs_.size() > window_ && costs_.front() - cost() < min_gain) {
    return Outcome{Status::kConverged,
                   fmt::format("The last {} steps lowered the cost by less than {:g} of it each.",
                               window_, options_.tolerance)};
  }
  if (damping_ > kMaxDamping) {
    return Outcome{Status::kConverged, "No step, however short, lowers the cost."};
  }
  if (iteration_ < options_.max_iterations) return std::nullopt;
  return Outcome{Status::kStopped, iteration_limit_reason(options_.max_iterations)};
}

}  // namespace covey::larpg
