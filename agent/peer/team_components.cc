#include "agent/peer/team_components.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "agent/peer/flood.h"

namespace covey {
namespace {

/// Each component's source takes the next number, in order of rank, and floods it.
std::vector<Matrix> flood_numbers(const Robot& robot) {
  const auto unchanged = [](const Pieces::Link&, const Matrix& value) { return value; };
  std::vector<Matrix> numbers(robot.pieces.roots().size(), Matrix::Zero(1, 1));
  std::vector<int> sources = flood(robot, numbers, unchanged).sources;
  std::erase_if(sources, [&](int piece) { return piece >= robot.pieces.public_pieces(); });

  std::vector<double> counts(robot.radio.team().roster().size());
  counts[robot.graph.rank] = static_cast<double>(sources.size());
  robot.radio.add_up(counts);
  double next = std::accumulate(counts.begin(), counts.begin() + robot.graph.rank, 0.0);
  for (const int piece : sources) numbers[piece](0, 0) = next++;
  return flood(robot, numbers, unchanged).values;
}

}  // namespace

TeamComponents::TeamComponents(const Robot& robot)
    : robot_(robot), of_frame_(robot.pieces.roots().size() + robot.pieces.links().size()) {
  constexpr double kMostComponents = 1e4;
  const auto is_public = [&](int pose) { return pose >= robot.graph.interior; };
  std::array shared{static_cast<double>(std::ranges::count_if(robot.anchors, is_public))};
  robot.radio.add_up(shared);
  wire::require(
      shared[0] >= std::min(robot.pieces.public_pieces(), 1) && shared[0] <= kMostComponents,
      "The team counts more than 10,000 parts of its graph that span robots, or too few");
  count_ = shared_ = static_cast<int>(shared[0]);

  if (shared_ > 1) {
    std::ranges::transform(flood_numbers(robot), of_frame_.begin(), [&](const Matrix& number) {
      return static_cast<int>(std::clamp(number(0, 0), 0.0, shared_ - 1.0));
    });
  }
  for (std::size_t piece = robot.pieces.public_pieces(); piece < robot.pieces.roots().size();
       ++piece) {
    of_frame_[piece] = count_++;
  }
}

void TeamComponents::add_up(Matrix& terms) const {
  robot_.radio.add_up(entries(terms).first(terms.rows() * shared_));
}

}  // namespace covey
