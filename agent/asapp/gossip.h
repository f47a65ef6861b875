#pragma once

#include <cstdint>
#include <vector>

#include "agent/relaxation/plateau.h"

namespace covey {

/// How one robot's part of a search is going.
struct News {
  /// The tick that it dates from, counting from 1.
  std::uint64_t tick = 0;
  /// Round trips completed with all its neighbours.
  std::uint64_t round_trips = 0;
  /// Since the search began: what its steps gained, and the change in its part of the cost.
  double gain = 0;
  double cost_change = 0;
  double gradient_square = 0;
};

/// The latest news of every robot. It rides on the poses from neighbour to neighbour, so each robot
/// sees the whole team's progress, a little late, with no barrier and no message of its own.
class Gossip {
 public:
  Gossip(std::size_t robots, double first_cost);

  /// Keeps the newer of the two.
  void hear(std::size_t robot, const News& news);

  const std::vector<News>& news() const { return news_; }

  double cost() const;
  double gradient_norm() const;
  std::uint64_t fewest_round_trips() const;

  /// Whether the team has stopped gaining. Time is counted in the round trips of its slowest robot,
  /// so one that is cut off, and has merely run out of things to do, convinces no one.
  bool has_converged(double tolerable_gain);

 private:
  double sum(double News::* field) const;

  std::vector<News> news_;
  double first_cost_;
  std::uint64_t round_trips_ = 0;
  Plateau plateau_;
};

}  // namespace covey
