#pragma once

#include <cstdint>
#include <vector>

#include "agent/relaxation/plateau.h"

namespace covey {

/// One robot's progress in an ASAPP search.
struct AgentProgress {
  /// The tick of the robot's clock at which this report was made, counting from 1.
  std::uint64_t tick = 0;
  /// The round trips that the robot has completed with all its contacts.
  std::uint64_t round_trips = 0;
  /// The decrease in cost that the robot's steps have predicted since the search began.
  double gain = 0;
  /// The change in the robot's part of the cost since the search began.
  double cost_change = 0;
  double gradient_square = 0;
};

/// The latest known progress of every robot. It is passed on with the poses, so each robot sees the
/// whole team's progress, a little late, with no barrier and no extra message.
class Gossip {
 public:
  Gossip(std::size_t robots, double first_cost);

  /// Stores `progress` for `robot` if it is newer than the report already held.
  void hear(std::size_t robot, const AgentProgress& progress);

  const std::vector<AgentProgress>& progress() const { return progress_; }

  double cost() const;
  double gradient_norm() const;
  std::uint64_t fewest_round_trips() const;

  /// Returns whether the team's recent gain is at most `tolerable_gain`. Time is counted in the
  /// slowest robot's round trips, so a robot that is cut off and idle cannot fake convergence.
  bool has_converged(double tolerable_gain);

 private:
  double sum(double AgentProgress::* field) const;

  std::vector<AgentProgress> progress_;
  double first_cost_;
  std::uint64_t round_trips_ = 0;
  Plateau plateau_;
};

}  // namespace covey
