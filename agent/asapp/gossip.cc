#include "agent/asapp/gossip.h"

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr std::size_t kFewestRoundTrips = 5;

}  // namespace

Gossip::Gossip(std::size_t robots, double first_cost)
    : progress_(robots), first_cost_(first_cost), plateau_(kFewestRoundTrips) {}

void Gossip::hear(std::size_t robot, const AgentProgress& progress) {
  if (progress.tick > progress_[robot].tick) progress_[robot] = progress;
}

double Gossip::cost() const {
  return std::max(first_cost_ + sum(&AgentProgress::cost_change), 0.0);
}

double Gossip::gradient_norm() const {
  return std::sqrt(std::max(sum(&AgentProgress::gradient_square), 0.0));
}

std::uint64_t Gossip::fewest_round_trips() const {
  return std::ranges::min(progress_, {}, &AgentProgress::round_trips).round_trips;
}

bool Gossip::has_converged(double tolerable_gain) {
  const std::uint64_t slowest = fewest_round_trips();
  if (slowest <= round_trips_) return false;
  round_trips_ = slowest;
  plateau_.add(-sum(&AgentProgress::gain));
  return plateau_.is_within(tolerable_gain);
}

double Gossip::sum(double AgentProgress::* field) const {
  double total = 0;
  for (const AgentProgress& progress : progress_) total += progress.*field;
  return total;
}

}  // namespace covey
